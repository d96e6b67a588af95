# NAIa of She's Table 5.5 in base R, with no code of Fracimp's: its bias in percent and its MSE,
# as published (crossed weights set to zero), with 1/pi capped at the respondents' largest, and with
# crossed weights left negative. Samples whose equations have no root are counted and left out.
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
  function(x, at, cap, clip) {
    below <- matrix(pnorm(stack(x, if (cap) pmin(at, max(odds)) else at) %*% eta), ncol = 2)
    p <- cbind(below, 1) - cbind(0, below)
    if (clip) pmax(p, 0) / rowSums(pmax(p, 0)) else p
  }
}

one <- function(n, right) {
  x1 <- rexp(n)
  x2 <- rnorm(n, 0.5)
  x <- cbind(x1, x2, x1 * x2)
  history <- function(y) cbind(x1, x2, y == 2, y == 3)
  y1 <- 1 + findInterval(x %*% c(1, 2, 4) + rnorm(n), c(1, 2.5))
  y2 <- 1 + findInterval(history(y1) %*% c(1, 2, 2, -2) + rnorm(n), c(1, 3))
  r1 <- runif(n) < plogis(drop(x %*% c(2, -1, 4)) - 1)
  r2 <- r1 & runif(n) < plogis(drop(history(y1) %*% c(-1, 1, 1, 1.5)) + 1.5)
  logistic <- function(x, r) suppressWarnings(glm.fit(cbind(1, x), r, family = binomial()))
  pi1 <- logistic(if (right) x else x[, 1:2], r1)$fitted.values
  phi <- logistic(history(y1)[r1, ], r2[r1])$coefficients
  odds <- function(y) 1 / (pi1 * plogis(drop(cbind(1, history(y)) %*% phi))) - 1
  first <- fit(y1[r1], x[r1, ], 1 / pi1[r1] - 1)
  second <- fit(y2[r2], history(y1)[r2, ], odds(y1)[r2])
  estimate <- function(cap, clip) {
    p <- first(x, 1 / pi1 - 1, cap, clip)
    p[r1, ] <- diag(3)[y1[r1], ]
    top <- sapply(1:3, function(level) second(history(level), odds(level), cap, clip)[, 3])
    mean(ifelse(r2, y2 == 3, rowSums(p * top)))
  }
  c(estimate(FALSE, TRUE), estimate(TRUE, TRUE), estimate(FALSE, FALSE))
}

for (right in c(TRUE, FALSE)) {
  error <- replicate(samples, tryCatch(one(200, right), error = function(e) rep(NA, 3))) - truth
  kept <- error[, !is.na(error[1, ])]
  print(data.frame(
    scenario = if (right) "P1R1" else "P0R1", n = 200, weights = c("published", "capped", "negative"),
    failed = samples - ncol(kept), bias_percent = round(100 * rowMeans(kept) / truth, 1),
    mcse = round(100 * apply(kept, 1, sd) / sqrt(ncol(kept)) / truth, 1),
    mse = signif(rowMeans(kept^2), 3)
  ))
}
