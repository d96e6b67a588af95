# Demirtas's Tables 1 and 2 in base R, with no code of Fracimp's: the mean estimates, and the mean
# interval lengths with Barnard and Rubin's degrees of freedom and with Rubin's large-sample ones.
# Dropout is monotone, so one Bayesian regression per visit draws from the joint normal model.
# Usage: Rscript fi-studies/demirtas.R [SAMPLES]
set.seed(1)
samples <- as.integer(c(commandArgs(TRUE), 2000)[1])
n <- 413
m <- 10
time <- sqrt(c(0, 1, 3, 6))

# Fills the missing rows of y with one draw from its posterior predictive regression on x.
draw <- function(y, x) {
  y <- as.matrix(y)
  seen <- !is.na(y[, 1])
  inverse <- solve(crossprod(x[seen, ]))
  b <- inverse %*% crossprod(x[seen, ], y[seen, , drop = FALSE])
  s <- crossprod(y[seen, , drop = FALSE] - x[seen, ] %*% b)
  root <- chol(solve(rWishart(1, sum(seen) - ncol(x), solve(s))[, , 1]))
  noise <- function(rows) matrix(rnorm(rows * ncol(y)), rows, ncol(y)) %*% root
  y[!seen, ] <- x[!seen, ] %*% (b + t(chol(inverse)) %*% noise(ncol(x))) + noise(sum(!seen))
  y
}

one <- function(cuts) {
  g <- rbinom(n, 1, 312 / 413)
  effects <- matrix(rnorm(2 * n), n) %*% chol(matrix(c(0.35, 0.04, 0.04, 0.23), 2))
  y <- 5.36 + 0.05 * g + effects[, 1] + outer(effects[, 2] - 0.32 - 0.65 * g, time) +
    rnorm(4 * n, sd = sqrt(0.6))
  gone <- rep(FALSE, n)
  for (visit in 1:3) {
    v <- y[, visit]
    gone <- gone | runif(n) < plogis(c(-0.69, 2.27, 2.48)[visit] - 2.02 * v + 0.24 * v^2 - 0.87 * g)
    y[gone, visit + 1] <- NA
  }
  level <- findInterval(y[, 4], cuts) + 1
  shares <- replicate(m, {
    x <- cbind(1, g, y[, 1])
    for (visit in 2:3) x <- cbind(x, draw(y[, visit], x))
    simple <- pmin(4, pmax(1, round(draw(level, x))))
    # The nearest of the origin and the three unit vectors.
    distance <- max.col(cbind(0.5, draw(outer(level, 2:4, "==") + 0, x)), "first")
    c(tabulate(simple, 4), tabulate(distance, 4)) / n
  })
  between <- (1 + 1 / m) * apply(shares, 1, var)
  total <- rowMeans(shares * (1 - shares)) / n + between
  large <- (m - 1) / (between / total)^2
  small <- 1 / (1 / large + (n + 2) / (n * (n - 1) * (1 - between / total)))
  width <- function(df) 2 * qt(0.975, df) * sqrt(total)
  cbind(mean = rowMeans(shares), barnard_rubin = width(small), large_sample = width(large))
}

for (cuts in list(c(2.5, 4.5, 5.5), c(2.5, 3, 4))) {
  all <- replicate(samples, one(cuts))
  print(data.frame(
    method = rep(c("SIMPLE", "DISTANCE"), each = 4), parameter = paste0("p", 1:4),
    round(apply(all, 1:2, mean), 4), mcse = round(apply(all, 1:2, sd)[, 1:2] / sqrt(samples), 5)
  ))
}
