# The slope of Table 3.6 at n = 500 and 50% response, by R's ordinal package and with no code of
# Fracimp's. Fractional imputation gives the complete cases' slope there. Prints the bias, in percent,
# of the bootstrap variance about the replicates' mean and about the estimate, with its Monte Carlo error.
# Usage: Rscript fi-studies/bootstrap.R [SAMPLES]
set.seed(1)
samples <- as.integer(c(commandArgs(TRUE), 2000)[1])
n <- 500

draw <- function() {
  x <- cbind(`(Intercept)` = 1, x1 = rexp(n), x2 = rbinom(n, 1, 0.5))
  y <- ordered(findInterval(x %*% c(0, 2, -1) + rnorm(n), c(0, 3)))
  list(x = x, y = y, seen = runif(n) < plogis(drop(x %*% c(0.96, -0.75, -0.5))))
}

slope <- function(d, weights = rep(1, n)) {
  rows <- d$seen & weights > 0
  fit <- suppressWarnings(ordinal::clm.fit(droplevels(d$y[rows]), d$x[rows, ], weights = weights[rows], link = "probit"))
  fit$beta[["x1"]]
}

# The mean of a variance estimator settles far sooner than the variance that it estimates.
squares <- replicate(5 * samples, slope(draw()))
squares <- (squares - mean(squares))^2
variances <- replicate(samples / 5, {
  d <- draw()
  found <- replicate(100, slope(d, tabulate(sample(n, n - 1, TRUE), n) * n / (n - 1)))
  c(about_mean = mean((found - mean(found))^2), about_estimate = mean((found - slope(d))^2))
})
relative <- function(values) var(values) / length(values) / mean(values)^2
ratio <- rowMeans(variances) / mean(squares)
print(round(100 * rbind(
  bias = ratio - 1, mcse = ratio * sqrt(apply(variances, 1, relative) + relative(squares))
), 1))
