# Makes normal-sample.csv, and in normal-em.csv the means and then the covariance matrix that
# Amelia's EM algorithm finds for it. Run from this folder.
set.seed(1)
n <- 120
x <- rnorm(n); a <- 10 + 2 * x + rnorm(n, sd = 2); b <- a / 4 - x + rnorm(n); c <- 100 - 9 * b + rnorm(n, sd = 12)
d <- round(data.frame(a, b, c, x), 3)
for (v in 1:3) d[runif(n) < plogis(-1 + 0.3 * v * x), v] <- NA
fit <- Amelia::amelia(d, m = 1, boot.type = "none", tolerance = 1e-12, p2s = 0)
# Amelia reports on the scale of the observed means and standard deviations, with the most
# observed column first.
back <- order(order(colSums(is.na(d))))
centre <- colMeans(d, na.rm = TRUE); spread <- sapply(d, sd, na.rm = TRUE)
answer <- rbind(centre + spread * fit$mu[back, 1], fit$covMatrices[back, back, 1] * outer(spread, spread))
write.table(d, "normal-sample.csv", sep = ",", na = "NaN", row.names = FALSE, col.names = FALSE)
write.table(answer, "normal-em.csv", sep = ",", row.names = FALSE, col.names = FALSE)
