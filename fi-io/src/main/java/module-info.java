import org.jspecify.annotations.NullMarked;

/** Reading tables; writing and reading release files. */
@NullMarked
module io.fracimp.io {
  requires transitive io.fracimp.core;
  requires com.fasterxml.jackson.core;
  requires de.siegmar.fastcsv;
  requires org.dhatim.fastexcel.reader;

  exports io.fracimp.io;
  exports io.fracimp.io.format;

  uses io.fracimp.io.format.TableFormat;
}
