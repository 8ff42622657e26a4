# The power law for repairs: each system has the rate a t^(b - 1), with its own a. Given their
# number, a system's repairs are a sample from the density that is proportional to that rate.

# The integral of (t / last)^(b - 1) over each watch.
power_exposure <- function(b, start, last) {
  faded <- ifelse(start > 0, exp(b * log(start / last)), 0)
  last * (1 - faded) / b
}

# The fit, or NULL if the likelihood has no maximum.
power_law <- function(systems) {
  systems <- Filter(function(system) system$end > 0, systems)
  counted <- lapply(systems, function(system) counted_repairs(system, system$ages))
  n <- lengths(counted)
  start <- each_system(systems, "start")[n > 0]
  last <- each_system(systems, "last")[n > 0]
  n <- n[n > 0]
  logs <- sum(log(unlist(counted) / rep(last, n)))
  if (!is.finite(logs) || logs == 0) return(NULL)
  likelihood <- function(b) (b - 1) * logs - sum(n * log(power_exposure(b, start, last)))
  rates <- function(b) n / power_exposure(b, start, last)

  # With a system watched from new the exponent is positive, and is sought on the log scale.
  positive <- any(start == 0)
  exponent <- if (positive) exp else sinh
  slope <- function(u) Im(likelihood(exponent(u) + 1e-20i)) / 1e-20
  ends <- if (positive) log(c(1e-9, 1e4)) else asinh(c(-600 / max(log(last / start)), 1e4))
  if (slope(ends[1]) <= 0 || slope(ends[2]) >= 0) return(NULL)
  peak <- uniroot(slope, ends, tol = 1e-15)$root
  best <- exponent(peak)
  z <- function(b) {
    if (any(start > 0)) return(sign(best - b) * sqrt(2 * max(likelihood(best) - likelihood(b), 0)))
    tails <- vapply(c(TRUE, FALSE), function(lower) {
      pchisq(-2 * b * logs, 2 * sum(n), lower.tail = lower, log.p = TRUE)
    }, 0)
    qnorm(min(tails), lower.tail = tails[2] < tails[1], log.p = TRUE)
  }
  near <- function(f) {
    derivatives_at_zero(function(s) f(best + s), 0.05 * if (positive) best else max(abs(best), 1))
  }
  # The delta method: the counts are Poisson, and independent of the exponent's estimate.
  time_between <- function(b, q, fitted = TRUE) {
    variance <- sum(proportions(rates(b))^2 / n)
    log_rate <- function(b) log(sum(rates(b)))
    if (fitted) variance <- variance - near(log_rate)[1]^2 / near(likelihood)[2]
    length(systems) / sum(rates(b)) * exp(c(-1, 1) * q * sqrt(variance))
  }
  limits <- function(q) {
    limit <- function(side) {
      uniroot(
        function(u) z(exponent(u)) + side * q, peak + c(-0.1, 0.1), extendInt = "downX", tol = 1e-14
      )$root
    }
    exponent(c(limit(-1), limit(1)))
  }
  list(systems = systems, exponent = best, z = z, limits = limits, time_between = time_between)
}

# The fit at the recorded ages; before it, if they were rounded, that at the middles of their steps.
power_laws <- function(systems, step) {
  centred <- lapply(systems, function(system) {
    system$ages <- pmin(pmax(system$ages - step / 2, system$start), system$last)
    system
  })
  Filter(Negate(is.null), list(if (step != 0) power_law(centred), power_law(systems)))
}

# Of several z, the one nearest to 0; or 0 if their signs differ.
most_cautious <- function(z) if (all(z > 0) || all(z < 0)) z[which.min(abs(z))] else 0

poisson_trend <- function(laws) {
  if (length(laws) == 0) stop("no power law fits these repairs")
  list(z = most_cautious(vapply(laws, function(law) law$z(1), 0)), variance = "poisson")
}

# The normal quantile, widened for gaps that do not scatter as Poisson ones on the law's own clock.
widened_quantile <- function(systems, b, q) {
  gaps <- pool_runs(lapply(systems, function(system) {
    diff((c(system$start, system$ages) / system$last)^b / b)
  }))
  n <- lengths(lapply(systems, counted_repairs))
  from_new <- each_system(systems, "start") == 0
  renewal <- abs(gaps$excess) * sum(log(1 + n[from_new])) / (2 * sqrt(sum(n)))
  q * sqrt(max(1, 1 + gaps$excess)) + if (abs(gaps$doubt) > 1.5) renewal else 0
}

power_law_estimates <- function(laws, level, poisson, steady) {
  if (length(laws) == 0) return(NULL)
  law <- laws[[1]]
  q <- qnorm(1 - level / 2)
  if (!poisson) q <- widened_quantile(laws[[length(laws)]]$systems, law$exponent, q)
  exponents <- range(lapply(laws, function(one) one$limits(q)))
  times <- range(lapply(laws, function(one) one$time_between(one$exponent, q)))
  if (steady && (exponents[1] > 1 || exponents[2] < 1)) {
    exponents <- range(exponents, 1)
    times <- range(times, law$time_between(1, q, fitted = FALSE))
  }
  list(
    exponent = law$exponent, exponent_interval = exponents,
    time_between_repairs = law$time_between(law$exponent, 0)[1],
    time_between_repairs_interval = times
  )
}
