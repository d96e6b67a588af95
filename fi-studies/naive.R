# NAIa of She's Table 5.5 in base R, with no code of Fracimp's: its bias in percent and its MSE
# (x 10^4), under two readings of the second visit's added covariate. The thesis's text has one over
# the chance of answering both visits; its table matches one over the chance of answering the second,
# given the first. Samples whose equations have no root are counted and left out.
# Usage: Rscript fi-studies/naive.R [SAMPLES]
set.seed(1)
samples <- as.integer(c(commandArgs(TRUE), 2000)[1])
truth <- 0.195314

# Equation 5.6 for the predictor alpha_j - x'beta - nu_j odds. Returns the chances of the levels.
fit <- function(y, x, odds) {
  stack <- function(x, odds) rbind(cbind(1, 0, -x, -odds, 0), cbind(0, 1, -x, 0, -odds))
  d <- stack(x, odds)
  eta <- numeric(ncol(d))
  for (iteration in 1:100) {
    t <- drop(d %*% eta)
    step <- solve(crossprod(d, d * dnorm(t)), crossprod(d, c(y <= 1, y <= 2) - pnorm(t)))
    eta <- eta + step
    if (max(abs(step)) < 1e-8) break
  }
  stopifnot(iteration < 100)
  function(x, odds) {
    below <- matrix(pnorm(stack(x, odds) %*% eta), ncol = 2)
    p <- pmax(cbind(below, 1) - cbind(0, below), 0)
    p / rowSums(p)
  }
}

one <- function(n, right_response, right_outcome) {
  x1 <- rexp(n)
  x2 <- rnorm(n, 0.5)
  x <- cbind(x1, x2, x1 * x2)
  history <- function(y) cbind(x1, x2, y == 2, y == 3)
  y1 <- 1 + findInterval(x %*% c(1, 2, 4) + rnorm(n), c(1, 2.5))
  y2 <- 1 + findInterval(history(y1) %*% c(1, 2, 2, -2) + rnorm(n), c(1, 3))
  r1 <- runif(n) < plogis(drop(x %*% c(2, -1, 4)) - 1)
  r2 <- r1 & runif(n) < plogis(drop(history(y1) %*% c(-1, 1, 1, 1.5)) + 1.5)
  logistic <- function(x, r) suppressWarnings(glm.fit(cbind(1, x), r, family = binomial()))
  pi1 <- logistic(if (right_response) x else x[, 1:2], r1)$fitted.values
  phi <- logistic(history(y1)[r1, ], r2[r1])$coefficients
  stays <- function(y) plogis(drop(cbind(1, history(y)) %*% phi))
  used <- if (right_outcome) x else x[, 1:2]
  p <- fit(y1[r1], used[r1, ], 1 / pi1[r1] - 1)(used, 1 / pi1 - 1)
  p[r1, ] <- diag(3)[y1[r1], ]
  estimate <- function(odds) {
    second <- fit(y2[r2], history(y1)[r2, ], odds(y1)[r2])
    top <- sapply(1:3, function(level) second(history(level), odds(level))[, 3])
    mean(ifelse(r2, y2 == 3, rowSums(p * top)))
  }
  c(estimate(function(y) 1 / (pi1 * stays(y)) - 1), estimate(function(y) 1 / stays(y) - 1))
}

cells <- expand.grid(R = 1:0, P = 1:0, n = c(200, 500))
print(do.call(rbind, Map(function(n, P, R) {
  error <- replicate(samples, tryCatch(one(n, P, R), error = function(e) c(NA, NA))) - truth
  kept <- error[, !is.na(error[1, ])]
  mcse <- function(values) apply(values, 1, sd) / sqrt(ncol(kept))
  data.frame(
    scenario = paste0("P", P, "R", R), n, chance = c("both visits", "second visit"),
    failed = samples - ncol(kept),
    bias = round(100 * rowMeans(kept) / truth, 1), bias_mcse = round(100 * mcse(kept) / truth, 1),
    mse = round(1e4 * rowMeans(kept^2), 1), mse_mcse = round(1e4 * mcse(kept^2), 1)
  )
}, cells$n, cells$P, cells$R)))
