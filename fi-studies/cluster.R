# The slope of the cluster-survey study with nothing missing, by R's survey package and with no code
# of Fracimp's: its variance bias and its coverage, in percent.
# Usage: Rscript fi-studies/cluster.R [SAMPLES]
suppressMessages(library(survey))
set.seed(1)
samples <- as.integer(c(commandArgs(TRUE), 2000)[1])

one <- function() {
  cluster <- rep(1:50, each = 20)
  stratum <- 1 + (cluster - 1) %% 10
  high <- runif(50) < 2 / 3
  effect <- ifelse(high, 1, -1) * abs(rnorm(50)) * sqrt(0.2)
  x <- (stratum - 5.5) / 5 + rnorm(1000)
  y <- findInterval(x + effect[cluster] + sqrt(0.8) * rnorm(1000), c(-0.5, 1))
  chance <- c(0.3, 0.5, 0.7)[y + 1]
  w <- (stratum + 5) / ifelse(high[cluster], 2, 1) / chance
  d <- data.frame(cluster, stratum, x, y = ordered(y), w)[runif(1000) < chance, ]
  fit <- svyolr(y ~ x, svydesign(~cluster, strata = ~stratum, weights = ~w, data = d), method = "probit")
  c(coef(fit)[1], vcov(fit)[1, 1])
}

found <- replicate(samples, one())
print(round(100 * c(
  variance_bias = mean(found[2, ]) / var(found[1, ]) - 1,
  coverage = mean(abs(found[1, ] - 1) < qt(0.975, 40) * sqrt(found[2, ]))
), 1))
