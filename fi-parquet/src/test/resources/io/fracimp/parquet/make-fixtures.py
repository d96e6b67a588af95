"""Writes the Parquet files beside this script with Apache Arrow: python3 make-fixtures.py"""
import datetime as dt
from decimal import Decimal
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

here = Path(__file__).parent
table = pa.table({
    "label": pa.array(["på", None, "007", "på", "x"]).dictionary_encode(),
    "real": [1.234, float("nan"), None, -2e-9, 5.0],
    "single": pa.array([0.1, 2, 3, 4, None], pa.float32()),
    "unsigned": pa.array([4_000_000_000, 1, 2, None, 0], pa.uint32()),
    "money": pa.array([Decimal("12.50"), None, Decimal("-0.05"), 0, 1], pa.decimal128(9, 2)),
    "flag": [True, False, None, True, True],
    "day": [dt.date(2024, 1, 31)] * 5,
    "moment": pa.array([dt.datetime(2024, 1, 31, 8, 30)] * 5, pa.timestamp("us")),
})
pq.write_table(table, here / "snappy.parquet", store_schema=False)
pq.write_table(table, here / "gzip.parquet", store_schema=False, compression="gzip", row_group_size=3,
               use_deprecated_int96_timestamps=True)
pq.write_table(table, here / "zstd.parquet", store_schema=False, compression="zstd", data_page_version="2.0",
               use_dictionary=False, store_decimal_as_integer=True,
               column_encoding={"unsigned": "DELTA_BINARY_PACKED", "real": "BYTE_STREAM_SPLIT", "label": "DELTA_BYTE_ARRAY"})
pq.write_table(table, here / "lz4.parquet", store_schema=False, compression="lz4")
pq.write_table(pa.table({"answers": [[1, 2]]}), here / "nested.parquet", store_schema=False)
