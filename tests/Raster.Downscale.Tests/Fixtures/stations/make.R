# Writes synthetic stations, and their fits by ordinary and generalised least squares: three coefficients, then the predictions.
# Run with Rscript in this folder.
set.seed(2)
draw <- function(n) data.frame(x = round(runif(n, 2, 998)), y = round(runif(n, 2, 998)), height = round(runif(n, 0, 400)), soil = sample(c("clay", "sand"), n, TRUE, c(0.7, 0.3)))
stations <- draw(40)
targets <- draw(6)
structure <- function(a, b) 4 * exp(-sqrt(outer(a$x, b$x, "-")^2 + outer(a$y, b$y, "-")^2) / 300)
omega <- structure(stations, stations) + diag(40)
stations$rain <- round(with(stations, 20 + 0.03 * height - 2 * (soil == "sand")) + drop(t(chol(omega)) %*% rnorm(40)), 2)
save <- function(table, name) write.csv(table, paste0(name, ".csv"), row.names = FALSE, quote = FALSE)
save(stations, "stations")
save(targets, "targets")

ols <- lm(rain ~ height + soil, stations)
at <- predict(ols, targets, se.fit = TRUE)
save(data.frame(value = c(coef(ols), at$fit), stderr = c(sqrt(diag(vcov(ols))), sqrt(at$se.fit^2 + at$residual.scale^2))), "ols")

X <- model.matrix(ols)
X0 <- cbind(1, targets$height, targets$soil == "sand")
V <- solve(t(X) %*% solve(omega, X))
beta <- V %*% t(X) %*% solve(omega, stations$rain)
weights <- t(solve(omega, structure(stations, targets)))
exposure <- X0 - weights %*% X
variance <- 5 - rowSums(weights * structure(targets, stations)) + rowSums((exposure %*% V) * exposure)
save(data.frame(value = c(beta, X0 %*% beta + weights %*% (stations$rain - X %*% beta)), stderr = sqrt(c(diag(V), variance))), "gls")
