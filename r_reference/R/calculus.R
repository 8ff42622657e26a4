# Numerical derivatives and maxima, so that no score or information is worked out by hand.

# The first two derivatives at 0 of a function that takes complex numbers, from its values on a
# small circle (Cauchy's integral formula). Unlike differences, this keeps about 12 digits.
derivatives_at_zero <- function(f, radius) {
  points <- radius * exp(2i * pi * (1:16 - 0.5) / 16)
  values <- vapply(points, f, 0i)
  Re(c(mean(values / points), 2 * mean(values / points^2)))
}

# The gradient of f, and its information: minus the matrix of second derivatives. A change of
# `radius` in any one parameter should be a small one.
slopes <- function(f, at, radius = 0.05) {
  along <- function(direction) derivatives_at_zero(function(s) f(at + s * direction), radius)
  axes <- diag(length(at))
  own <- apply(axes, 2, along)
  second <- diag(own[2, ], length(at))
  for (j in seq_along(at)) {
    for (k in seq_len(j - 1)) {
      both <- along(axes[, j] + axes[, k])[2]
      second[j, k] <- second[k, j] <- (both - own[2, j] - own[2, k]) / 2
    }
  }
  list(gradient = own[1, ], information = -second)
}

# Where f is largest. optim() finds half of the digits, and Newton's method the rest.
maximise <- function(f, start) {
  at <- optim(start, f, method = "BFGS", control = list(fnscale = -abs(f(start)) - 1))$par
  for (attempt in 1:50) {
    step <- with(slopes(f, at), solve(information, gradient))
    at <- at + step / max(1, abs(step))
    if (max(abs(step)) < 1e-9) return(at)
  }
  stop("the likelihood has no maximum")
}

# The root of f, which crosses 0 once, searching outwards from an interval.
root_of <- function(f, interval, direction = "yes") {
  uniroot(f, interval, extendInt = direction, tol = 1e-14)$root
}
