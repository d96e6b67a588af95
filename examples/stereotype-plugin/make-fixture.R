# Writes pain.csv, an invented sample, and VGAM's fit to it. Run it in this folder.
suppressMessages(library(VGAM))
set.seed(1)
n <- 600
levels <- c("none", "mild", "moderate", "severe")
d <- data.frame(age = sample(20:85, n, TRUE), sex = sample(c("female", "male"), n, TRUE))
predictor <- 0.06 * (d$age - 50) - 0.7 * (d$sex == "male")
d$pain <- sapply(predictor, function(p) sample(levels, 1, prob = exp(c(0, 0.3, 0, -0.5) + c(0, 0.3, 0.8, 1) * p)))
d$pain[runif(n) < plogis(-1 + 0.03 * (d$age - 50))] <- NA
write.csv(d, "pain.csv", row.names = FALSE, na = "", quote = FALSE)

fit <- Coef(rrvglm(factor(pain, levels) ~ age + sex, multinomial(refLevel = 1), na.omit(d), Rank = 1, Index.corner = 3,
                   epsilon = 1e-13, maxit = 500))
terms <- c(paste0(levels[-1], "/(Intercept)"), paste0(levels[2:3], "/score"), "age", "sex=male")
write.table(data.frame(terms, c(fit@B1, fit@A[1:2], fit@C)), "src/test/resources/vgam.csv",
            sep = ",", quote = FALSE, row.names = FALSE, col.names = FALSE)
