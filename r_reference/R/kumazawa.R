# Kumazawa (1990). Equation numbers are his. A weight is an exponent or a vectorised function:
# powers use closed forms, functions use integrate().

# The integral of g(S) dt over the mean, as in 4.1.2.
area_statistic <- function(class, direction, g, ...) {
  null <- integral_to(function(u) g(u) / u, 1)
  normal_statistic(
    class, direction,
    value = function(curve) area_of(curve, g) / curve$mean,
    null = null,
    weight = function(u) null * u - g(u),
    coefficients = function(n) g(n:1 / n) / (n:1 / n), ...
  )
}

# The form 4.2.5: psi(S(t)) times the area up to t, against dF. phi is the integral of psi from 0.
total_time_statistic <- function(class, direction, psi, phi = NULL, ...) {
  if (is.null(phi)) phi <- function(u) integral_to(psi, u)
  null <- integral_to(function(v) v * psi(1 - v), 1)
  normal_statistic(
    class, direction,
    value = function(curve) {
      area_so_far <- cumsum(curve$level * (curve$to - curve$from))[seq_along(curve$time)]
      sum(psi(curve$after) * area_so_far * jumps(curve)) / curve$mean
    },
    null = null,
    weight = function(u) (null - phi(u)) * u,
    coefficients = function(n) rev(cumsum(psi((1:n - 1) / n))) / n, ...
  )
}

as_weight <- function(weight) if (is.function(weight)) weight else function(u) u^weight

# The integral of s psi(s) from 0.
first_moment <- function(weight) {
  if (is.function(weight)) return(function(u) integral_to(function(s) s * weight(s), u))
  function(u) u^(weight + 2) / (weight + 2)
}

check_weight <- function(weight, allowed) {
  if (!is.function(weight) && !allowed(weight)) stop("the exponent is out of range")
}

kumazawa_k1 <- function() {
  area_statistic("ifr", 1, function(u) (1 - u) * u^2 * (1 - 2 * (1 - u)), least_failures = 3)
}

kumazawa_l1 <- function(alpha = 1, beta = 1.95) {
  check_weight(alpha, function(x) x >= 1)
  stopifnot(beta > 1)
  psi <- as_weight(alpha)
  inner <- function(v) psi(v^beta)
  # Theorem 4.2.1 under the exponential, integrated by parts so that psi needs no derivative.
  by_parts <- function(w) w * inner(w) - integral_to(inner, w)
  a <- function(u) {
    if (is.function(alpha)) return(by_parts(u) - by_parts(u^(1 / beta)) / beta)
    nu <- alpha * beta + 1
    alpha / nu * (beta * u^nu - u^(nu / beta))
  }
  normal_statistic(
    "ifra", -1,
    value = function(curve) sum(psi(survival_astride(curve, beta * curve$time)) * jumps(curve)),
    null = integral_to(inner, 1), weight = a,
    settled_from = max(power_settles(alpha), 600 / (beta - 1)^2)
  )
}

kumazawa_l2 <- function(rho = 0) {
  check_weight(rho, function(x) x > -1)
  psi <- as_weight(rho)
  moment <- first_moment(rho)
  whole <- moment(1)
  phi <- function(u) {
    v <- 1 - u
    ((1 - v^(rho + 1)) / (rho + 1) - 2 * (1 - v^(2 * rho + 3)) / (2 * rho + 3)) / (rho + 2)
  }
  total_time_statistic(
    "ifra", 1, function(u) psi(1 - u) * (whole - 2 * moment(1 - u)),
    phi = if (!is.function(rho)) phi, least_failures = 3
  )
}

kumazawa_m1 <- function(alpha = 1) {
  check_weight(alpha, function(x) x >= 1)
  psi <- as_weight(alpha)
  # Theorem 5.1.1 under the exponential, integrated by parts.
  by_parts <- function(u) {
    psi(u) * u * log(u) - integral_to(function(v) psi(v) * (2 * log(u) - log(v) - 1), u)
  }
  a <- function(u) {
    if (is.function(alpha)) return(vapply(u, by_parts, numeric(1)))
    alpha / (alpha + 1)^2 * ((alpha + 1) * log(u) + 1) * u^(alpha + 1)
  }
  normal_statistic(
    "nbu", -1,
    value = function(curve) {
      if (needs_grouping(curve)) return(grouped_pairs(curve, psi)[["all"]])
      sums <- outer(curve$time, curve$time, "+")
      sum(psi(survival_astride(curve, sums)) * tcrossprod(jumps(curve)))
    },
    null = integral_to(function(u) -psi(u) * log(u), 1), weight = a,
    settled_from = power_settles(alpha)
  )
}

# 5.2.1, with time in multiples of the mean.
kumazawa_n1 <- function(alpha = 0) {
  check_weight(alpha, function(x) x > -0.5)
  once <- function(t) if (is.function(alpha)) integral_to(alpha, t) else t^(alpha + 1) / (alpha + 1)
  twice <- function(t) {
    if (!is.function(alpha)) return(t^(alpha + 2) / ((alpha + 1) * (alpha + 2)))
    vapply(t, function(x) integral_to(function(s) (x - s) * alpha(s), x), numeric(1))
  }
  under_null <- if (is.function(alpha)) {
    integrate(function(t) alpha(t) * exp(-t), 0, Inf, rel.tol = 1e-12)$value
  } else {
    gamma(alpha + 1)
  }
  against_curve <- function(curve, f) {
    tail_integrals(curve, function(t) f(t / curve$mean))[1]
  }
  normal_statistic(
    "nbue", -1,
    value = function(curve) against_curve(curve, twice) / against_curve(curve, once),
    null = 1, settled_from = if (is.function(alpha)) Inf else moment_settles(alpha + 2),
    weight = function(u) (1 - once(-log(u)) / under_null) * u,
    variance = function(curve) {
      share <- once(curve$time / curve$mean) / against_curve(curve, once)
      kumazawa_variance(curve, (1 - share) * curve$before)
    }
  )
}

kumazawa_n2 <- function(alpha = 1) {
  check_weight(alpha, function(x) x >= 0)
  phi <- function(u) u^(alpha + 1) / (alpha + 1)
  total_time_statistic("nbue", 1, as_weight(alpha), phi = if (!is.function(alpha)) phi)
}

kumazawa_p1 <- function(alpha = 1) {
  check_weight(alpha, function(x) x >= 0)
  psi <- as_weight(alpha)
  moment <- first_moment(alpha)
  whole <- moment(1)
  phi <- function(u) {
    (2 * u^(2 * alpha + 3) / (2 * alpha + 3) - u^(alpha + 1) / (alpha + 1)) / (alpha + 2)
  }
  total_time_statistic(
    "dmrl", -1, function(u) psi(u) * (whole - 2 * (whole - moment(u))),
    phi = if (!is.function(alpha)) phi, least_failures = 3
  )
}

kumazawa_p2 <- function(alpha = 1, beta = 1) {
  stopifnot(alpha >= 0, beta >= 0)
  a1 <- -1 / ((beta + 1) * (beta + 2) * (alpha + beta + 3))
  a2 <- 1 / ((alpha + 2) * (beta + 1))
  a3 <- -(alpha + beta + 4) / ((alpha + 2) * (beta + 2) * (alpha + beta + 3))
  g <- function(u) (a1 + a2 * u^(beta + 1) + a3 * u^(alpha + beta + 3)) * u
  area_statistic("dmrl", 1, g, least_failures = 3)
}

kumazawa_q1 <- function(k = 3) {
  stopifnot(k >= 2, k == round(k))
  area_statistic("hnbue", 1, function(u) u^k)
}

kumazawa_q2 <- function(k = 3) {
  stopifnot(k >= 2, k == round(k))
  area_statistic("hnbue", -1, function(u) 1 - (1 - u)^k)
}

# 6.2.3, with the estimator that follows Corollary 6.2.5.
kumazawa_q3 <- function(alpha = 1) {
  stopifnot(alpha > 0)
  moments <- function(curve) {
    tail_integrals(curve, function(t) (t / curve$mean)^(alpha + 1) / (alpha + 1))
  }
  normal_statistic(
    "hnbue", -1,
    value = function(curve) moments(curve)[1],
    null = gamma(alpha + 1),
    settled_from = max(moment_settles(alpha + 1), 20000 * c(1, alpha, (0.5 / alpha)^2)),
    weight = function(u) {
      gamma(alpha + 2) * u - gamma(alpha + 1) * pgamma(-log(u), alpha + 1, lower.tail = FALSE)
    },
    variance = function(curve) {
      kumazawa_variance(curve, gamma(alpha + 2) * curve$before - moments(curve)[-1])
    }
  )
}

kumazawa_statistics <- list(
  K1 = kumazawa_k1, L1 = kumazawa_l1, L2 = kumazawa_l2, M1 = kumazawa_m1, N1 = kumazawa_n1,
  N2 = kumazawa_n2, P1 = kumazawa_p1, P2 = kumazawa_p2, Q1 = kumazawa_q1, Q2 = kumazawa_q2,
  Q3 = kumazawa_q3
)
