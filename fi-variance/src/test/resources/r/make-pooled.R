# Makes pooled.csv from mice::pool. Each line is one coefficient: the complete-data degrees of
# freedom; the pooled estimate, standard error, degrees of freedom, fraction of missing information,
# 95% limits and p-value; and then each imputation's estimate and standard error. Run from this folder.
set.seed(1)
lines <- character()
for (size in list(c(n = 15, m = 3), c(n = 60, m = 5), c(n = 2000, m = 12))) {
  x <- rnorm(size["n"]); d <- data.frame(x, y = ifelse(runif(x) < 0.35, NA, 0.1 * x + rnorm(x)))
  fits <- with(mice::mice(d, m = size["m"], method = "norm", print = FALSE), lm(y ~ x))
  pooled <- summary(mice::pool(fits), "all", conf.int = TRUE)
  for (k in 1:2) {
    own <- unlist(pooled[k, c("dfcom", "estimate", "std.error", "df", "fmi", "2.5 %", "97.5 %", "p.value")])
    each <- sapply(fits$analyses, function(fit) coef(summary(fit))[k, 1:2])
    lines <- c(lines, paste(c(own, each), collapse = ","))
  }
}
writeLines(lines, "pooled.csv")
