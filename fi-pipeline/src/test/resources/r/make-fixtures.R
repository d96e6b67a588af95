# Writes sample.csv and expected.csv. Run it in this folder: Rscript make-fixtures.R
suppressMessages({ library(ordinal); library(VGAM); library(survey); library(numDeriv) })
set.seed(20)
n <- 480
d <- data.frame(stratum = rep(1:6, each = 80), pair = rep(1:2, 240), cluster = sample(5, n, TRUE),
                w = round(runif(n, 5, 40), 1), x = round(rnorm(n, 3), 2), g = sample(3, n, TRUE))
d$fpc <- 6 + 4 * d$stratum
d$lone <- ifelse(d$stratum == 6 & d$cluster == 5, 7, d$stratum)
effect <- rnorm(30, 0, 0.4)[5 * (d$stratum - 1) + d$cluster]
d$y <- findInterval(0.6 * (d$x - 3) + 0.5 * (d$g == 2) + effect + rlogis(n), c(-1.2, 0.2, 1.5)) + 1
d$z <- findInterval(0.7 * d$y - 0.4 * d$x + rlogis(n), c(-0.3, 1.3)) + 1
d$b <- rbinom(n, 1, plogis(d$x - 3)) + 1
d$income <- round(exp(3 + 0.3 * d$x + effect + rnorm(n, 0, 0.5)), 2)
d$ym <- ifelse(runif(n) < plogis(d$x - 4), NA, d$y)
d$zm <- ifelse(runif(n) < 0.3, NA, d$z)
paired <- svydesign(~pair, strata = ~stratum, weights = ~w, data = d, nest = TRUE)
fay <- weights(as.svrepdesign(paired, type = "Fay", fay.rho = 0.5), "analysis")
d[paste0("rep", seq_len(ncol(fay)))] <- fay
write.csv(d, "sample.csv", row.names = FALSE, na = "", quote = FALSE)
for (v in c("y", "z", "b")) d[[v]] <- ordered(d[[v]])
d$g <- factor(d$g)

rows <- list()
keep <- function(case, terms, estimate, se = NA)
  rows[[length(rows) + 1]] <<- data.frame(case, term = terms, estimate = unname(estimate), se = unname(se))

# Maximum likelihood with model-based standard errors.
cuts <- c("1|2", "2|3", "3|4"); slopes <- c("x", "g=2", "g=3")
for (link in c("logit", "probit", "cloglog", "loglog")) {
  fit <- clm(y ~ x + g, data = d, link = link, control = list(gradTol = 1e-10))
  keep(paste("cumulative", link, "true"), c(cuts, slopes), coef(fit), sqrt(diag(vcov(fit))))
}
fit <- clm(y ~ x * g + I(x^2) + log(income), data = d)
keep("terms", c(cuts, slopes, "I(x^2)", "log(income)", "x:g=2", "x:g=3"), coef(fit), sqrt(diag(vcov(fit))))
fit <- clm(y ~ g + g:x, data = d)
keep("nested", c(cuts, "g=2", "g=3", "g=1:x", "g=2:x", "g=3:x"), coef(fit), sqrt(diag(vcov(fit))))
vgam <- function(family) coef(vglm(y ~ x + g, family, d, control = vglm.control(epsilon = 1e-13, maxit = 500)))
for (parallel in c(TRUE, FALSE)) {
  terms <- c(cuts, if (parallel) slopes else outer(cuts, slopes, paste, sep = "/"))
  signs <- ifelse(seq_along(terms) <= 3, 1, -1)
  name <- function(family, link) paste(family, link, tolower(parallel))
  for (link in c("logit", "probit", "cloglog", "cauchit")) {
    vgam_link <- c(logit = "logitlink", probit = "probitlink", cloglog = "clogloglink", cauchit = "cauchitlink")[[link]]
    keep(name("continuation-ratio", link), terms, signs * vgam(do.call(sratio, list(link = vgam_link, parallel = parallel))))
  }
  keep(name("adjacent-category", "logit"), terms, signs * vgam(do.call(acat, list(reverse = TRUE, parallel = parallel))))
  if (parallel) keep(name("cumulative", "cauchit"), terms, signs * vgam(cumulative(link = "cauchitlink", parallel = TRUE)))
  else keep(name("cumulative", "logit"), terms, signs * vgam(cumulative(parallel = FALSE)))
}
keep("multinomial", c(outer(2:4, c("(Intercept)", slopes), paste, sep = "/")), suppressWarnings(vgam(multinomial(refLevel = 1))))

# Designs, with nothing missing.
analyses <- function(case, design, linear_only = FALSE) {
  add <- function(terms, fit) keep(case, terms, coef(fit), SE(fit))
  add("total/income", svytotal(~income, design))
  if (linear_only) return()
  add("mean/income", svymean(~income, design))
  add(paste0("proportions/y=", 1:4), svymean(~y, design))
  add(paste0("domains/g=", 1:3, "/income"), svyby(~income, ~g, design, svymean))
  model <- function(formula, family) {
    refit <- function(w, data) coef(do.call(glm, list(formula, family, data, w, control = list(epsilon = 1e-14))))
    if (inherits(design, "svyrep.design")) withReplicates(design, function(w, data) refit(w / mean(w), data))
    else svyglm(formula, design, family = family, control = list(epsilon = 1e-14))
  }
  add(paste0("linear/", c("(Intercept)", slopes)), model(income ~ x + g, gaussian()))
  fit <- model(b ~ x, quasibinomial())
  keep(case, c("logistic/1|2", "logistic/x"), c(-1, 1) * coef(fit), SE(fit))
}
full <- svydesign(~cluster, strata = ~stratum, weights = ~w, data = d, nest = TRUE)
finite <- svydesign(~cluster, strata = ~stratum, weights = ~w, fpc = ~fpc, data = d, nest = TRUE)
analyses("weights", svydesign(~1, weights = ~w, data = d))
analyses("strata", svydesign(~1, strata = ~stratum, weights = ~w, data = d))
analyses("clusters", full)
analyses("fpc", finite)
analyses("jk1", as.svrepdesign(svydesign(~cluster, weights = ~w, data = d), type = "JK1", mse = TRUE))
analyses("jkn", as.svrepdesign(full, type = "JKn", mse = TRUE))
analyses("jkn-fpc", as.svrepdesign(finite, type = "JKn", mse = TRUE))
analyses("jkn-mean", as.svrepdesign(svydesign(~cluster, weights = ~w, data = d), type = "JK1", mse = FALSE))
analyses("brr", as.svrepdesign(paired, type = "BRR", mse = TRUE), linear_only = TRUE)
analyses("fay", as.svrepdesign(paired, type = "Fay", fay.rho = 0.3, mse = TRUE), linear_only = TRUE)
analyses("supplied", svrepdesign(data = d, weights = ~w, repweights = fay, type = "Fay", rho = 0.5, mse = TRUE))
analyses("bootstrap", as.svrepdesign(full, type = "subbootstrap", replicates = 2000, mse = TRUE))
options(survey.lonely.psu = "certainty")
analyses("certainty", svydesign(~cluster, strata = ~lone, weights = ~w, data = d, nest = TRUE))
options(survey.lonely.psu = "adjust")
fit <- svymean(~income, svydesign(~cluster, strata = ~lone, weights = ~w, data = d, nest = TRUE))
keep("centre", "mean/income", coef(fit), SE(fit))
fit <- svyquantile(~income, full, c(0.25, 0.5, 0.75), qrule = "math", interval.type = "mean")
keep("quantiles", paste0("quantile/income/q", c(0.25, 0.5, 0.75)), coef(fit), SE(fit))

# Measures of the weighted table, with delta-method standard errors.
cells <- svymean(~interaction(y, z), full)
measures <- function(p) {
  p <- matrix(p, 4)
  side <- sign(outer(c(row(p)), c(row(p)), "-") * outer(c(col(p)), c(col(p)), "-")); pairs <- outer(c(p), c(p))
  difference <- sum(pairs * side); untied <- sum(p)^2 - c(sum(rowSums(p)^2), sum(colSums(p)^2))
  odds <- function(r1, r2, c1, c2) log(sum(p[r1, c1]) * sum(p[r2, c2]) / sum(p[r1, c2]) / sum(p[r2, c1]))
  c(difference, difference / sum(pairs[side != 0]), difference / sqrt(prod(untied)), difference / untied,
    odds(2, 3, 1, 2), odds(2, 3, 1, 2:3), odds(1:2, 3:4, 1, 2:3))
}
gradient <- jacobian(measures, coef(cells))
keep("table", c(paste0("association/", c("C-D", "gamma", "tau-b", "somers-d/z", "somers-d/y")),
                paste0(c("local", "cumulative", "global"), "/2|3:1|2")),
     measures(coef(cells)), sqrt(diag(gradient %*% vcov(cells) %*% t(gradient))))

# The papers' EM on clm, with every jackknife replicate refitted.
long <- merge(cbind(d[c("ym", "zm", "x", "g")], unit = 1:n), expand.grid(y = 1:4, z = 1:3))
long <- subset(long, (is.na(ym) | ym == y) & (is.na(zm) | zm == z))
long <- transform(long, y = ordered(y), z = ordered(z), yf = factor(y))
em <- function(weight) {
  share <- 1 / ave(long$unit, long$unit, FUN = length)
  repeat {
    long$v <- share * weight[long$unit]
    first <- clm(y ~ x + g, data = long, weights = v, control = list(convergence = "silent"))
    second <- clm(z ~ x + yf, data = long, weights = v, link = "probit", control = list(convergence = "silent"))
    joint <- predict(first, long)$fit * predict(second, long)$fit
    old <- share; share <- joint / ave(joint, long$unit, FUN = sum)
    if (max(abs(share - old)) < 1e-9) break
  }
  p <- tapply(share * weight[long$unit], long[c("y", "z")], sum) / sum(weight)
  c(measures(p)[2], rowSums(p))
}
fit <- withReplicates(as.svrepdesign(full, type = "JKn", mse = TRUE), function(w, data) em(w))
keep("fractional", c("association/gamma", paste0("proportions/ym=", 1:4)), coef(fit), SE(fit))

write.csv(do.call(rbind, rows), "expected.csv", row.names = FALSE, na = "", quote = FALSE)
