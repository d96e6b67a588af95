# Usage: Rscript peers.R lrm|mice-items FILE
# The peers that the workload's own script does not time alone. Prints the task and its seconds.
args <- commandArgs(TRUE)
d <- as.data.frame(data.table::fread(args[2]))
seconds <- function(work) system.time(work)[["elapsed"]]
if (args[1] == "lrm") {
  d <- d[!is.na(d$y1), ]
  x <- as.matrix(d[paste0("x", 1:10)]); y <- ordered(d$y1)
  invisible(loadNamespace("rms"))
  cat("lrm", median(replicate(5, seconds(rms::lrm.fit(x, y)))), "\n")
} else {
  items <- setdiff(names(d), c("gender", "age"))
  d[items] <- lapply(d[items], ordered); d$age <- log(d$age)
  invisible(loadNamespace("mice"))
  cat("mice-items", seconds(mice::mice(d, m = 1, print = FALSE, seed = 1)), "\n")
}
