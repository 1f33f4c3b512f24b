# Writes synthetic points, and their unpenalised fit by nnet (Debian: r-cran-nnet). Run with Rscript in this folder.
set.seed(1)
n <- 300
points <- data.frame(height = round(runif(n, 200, 1800)), rain = round(rnorm(n, 900, 150)), soil = sample(1:3, n, TRUE, c(0.5, 0.3, 0.2)))
odds <- with(points, exp(cbind(0, -2 + 0.002 * height + 0.8 * (soil == 2), -4 + 0.004 * rain - 0.7 * (soil == 3))))
points$use <- apply(odds, 1, function(weights) sample(c("arable", "forest", "meadow"), 1, prob = weights))
write.csv(points, "points.csv", row.names = FALSE, quote = FALSE)

fit <- nnet::multinom(use ~ height + rain + factor(soil), points, reltol = 1e-16, maxit = 10000, Hess = TRUE, trace = FALSE)
# summary() uses a generalised inverse, which drops directions when covariates differ this much in scale.
errors <- sqrt(diag(solve(fit$Hessian)))
terms <- c("intercept", "height", "rain", "soil=2", "soil=3")
write.csv(
  data.frame(use = rep(c("forest", "meadow"), each = 5), term = terms, value = c(t(coef(fit))), stderr = errors),
  "nnet.csv", row.names = FALSE, quote = FALSE
)
