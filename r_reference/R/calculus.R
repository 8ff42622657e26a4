# Numerical derivatives and maxima, so that no information matrix is worked out by hand.
# The functions that are differentiated must take complex numbers.

# The first two derivatives at 0 of each element of f, in two columns, from its values on a small
# circle (Cauchy's integral formula). Unlike differences, this keeps about 12 digits.
derivatives_at_zero <- function(f, radius = 0.05) {
  points <- radius * exp(2i * pi * (1:16 - 0.5) / 16)
  Re(sapply(points, f) %*% cbind(1 / points, 2 / points^2)) / 16
}

# The gradient of f, and its information: minus the matrix of second derivatives. Parameters should
# be on a scale where 1 is a large change. With many of them, give the gradient to save time.
slopes <- function(f, at, gradient = NULL) {
  axes <- diag(length(at))
  if (!is.null(gradient)) {
    second <- apply(axes, 2, function(axis) Im(gradient(at + 1e-20i * axis)) / 1e-20)
    return(list(gradient = gradient(at), information = -second))
  }
  along <- function(direction) derivatives_at_zero(function(s) f(at + s * direction))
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

# Where f is largest, to half of the digits. That is enough for all the digits of f there.
climb <- function(f, start, gradient = NULL) {
  control <- list(fnscale = -abs(f(start)) - 1, reltol = 1e-15, ndeps = 0 * start + 1e-5)
  optim(start, f, gradient, method = "BFGS", control = c(control, maxit = 1000))$par
}

# The function that gives the largest f when its k-th parameter is held at a value. Each search
# starts where the last one ended.
profile_of <- function(f, at, k) {
  function(value) {
    at[k] <<- value
    if (length(at) > 1) at[-k] <<- climb(function(free) f(replace(at, -k, free)), at[-k])
    f(at)
  }
}

# Where f is largest, with the other digits from Newton's method.
maximise <- function(f, start, gradient = NULL) {
  at <- climb(f, start, gradient)
  for (attempt in 1:50) {
    step <- with(slopes(f, at, gradient), solve(information, gradient))
    at <- at + step / max(1, abs(step))
    if (max(abs(step)) < 1e-8) return(at)
  }
  stop("the likelihood has no maximum")
}

# Where f, which is positive at `from`, first falls to 0 on one side (-1 or 1) of it. Infinite if
# that is beyond `reach`.
crossing <- function(f, from, side, reach = 200) {
  outwards <- function(distance) f(from + side * distance)
  near <- c(0, outwards(0))
  for (distance in reach / 2^(10:0)) {
    value <- outwards(distance)
    if (value < 0) {
      ends <- c(near[1], distance)
      found <- uniroot(outwards, ends, f.lower = near[2], f.upper = value, tol = 1e-13)
      return(from + side * found$root)
    }
    near <- c(distance, value)
  }
  side * Inf
}
