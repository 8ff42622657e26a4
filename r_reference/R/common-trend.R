# Whether the systems of a repair log share one trend, as docs/methods/repairs.md defines it.
# `gaps` has a row for each gap: its `system`, the ages `from` and `to`, its number `r` from 0, and
# the system's number of gaps `k`.

ratio_or_zero <- function(a, b) a / ifelse(b == 0, Inf, b)

centred_within <- function(x, system) apply(as.matrix(x), 2, function(one) one - ave(one, system))

normalised_within <- function(x, system) ratio_or_zero(x, sqrt(ave(x^2, system, FUN = sum)))

# The singular value decomposition, without the directions that are too weak to fit.
strong_directions <- function(x, against = max(parts$d)) {
  parts <- svd(x)
  kept <- parts$d > 1e-7 * against
  list(d = parts$d[kept], u = parts$u[, kept, drop = FALSE], v = parts$v[, kept, drop = FALSE])
}

residuals_on <- function(y, basis) drop(y - basis %*% crossprod(basis, y))

# Of two Poisson gaps, the difference over the sum is uniform between -1 and 1.
may_cluster <- function(systems) {
  ratios <- unlist(lapply(systems, function(system) {
    gaps <- diff(system$ages)
    pairs <- matrix(gaps[seq_len(2 * (length(gaps) %/% 2))], 2)
    ifelse(colSums(pairs) > 0, (pairs[1, ] - pairs[2, ]) / colSums(pairs), 1)
  }))
  sum(ratios^2 - 1 / 3) > 1.5 * sqrt(4 * length(ratios) / 45)
}

tested_gaps <- function(systems) {
  clustered <- may_cluster(systems)
  do.call(rbind, lapply(seq_along(systems), function(i) {
    ends <- c(if (systems[[i]]$fresh && !clustered) systems[[i]]$start, systems[[i]]$ages)
    k <- length(ends) - 1
    if (k < 3 || max(ends) == min(ends)) return(NULL)
    data.frame(system = i, from = ends[1:k], to = ends[-1], r = 1:k - 1, k)
  }))
}

# The logarithm and the Chebyshev polynomials at each age.
clock_terms <- function(age, gaps, degree) {
  ends <- sqrt(range(gaps$from, gaps$to))
  v <- pmin(pmax((2 * sqrt(age) - sum(ends)) / diff(ends), -1), 1)
  cbind(log(age), cos(outer(acos(v), seq_len(degree))))
}

# The roots `y` of the gaps and their evened ages, on the clock that runs at `rate(age)`.
on_clock <- function(gaps, rate) {
  ages <- sort(unique(c(gaps$from, gaps$to)))
  middles <- (ages[-1] + ages[-length(ages)]) / 2
  covered <- findInterval(middles, sort(gaps$from)) > findInterval(middles, sort(gaps$to))
  speed <- covered * rate(middles)
  clock <- cumsum(c(0, speed * diff(ages)))
  from <- clock[match(gaps$from, ages)]
  x <- clock[match(gaps$to, ages)] - from
  due <- ave(from, gaps$system, FUN = min) + (gaps$r + 1 / 2) * ave(x, gaps$system)
  j <- findInterval(due, clock)
  list(y = sqrt(x), evened = ages[j] + (due - clock[j]) / speed[j])
}

# The same on the clock that takes out most of the trend that the systems share.
on_common_clock <- function(gaps, degree) {
  beta <- numeric(degree + 1)
  rate <- function(age) {
    log_rate <- drop(clock_terms(age, gaps, degree) %*% beta)
    exp(log_rate - max(log_rate)) # The clock's unit is arbitrary, and this one cannot overflow.
  }
  best <- seen <- on_clock(gaps, rate)
  least_change <- Inf
  for (pass in 1:10) {
    if (!all(is.finite(seen$evened) & seen$evened > 0)) break
    terms <- centred_within(clock_terms(seen$evened, gaps, degree), gaps$system)
    relative <- ratio_or_zero(seen$y, ave(seen$y, gaps$system)) - 1
    parts <- strong_directions(terms)
    step <- 2 * drop(parts$v %*% (crossprod(parts$u, relative) / parts$d))
    change <- max(abs(terms %*% step))
    if (change < least_change) {
      best <- seen
      least_change <- change
    }
    if (change < 0.02) break
    beta <- beta - step / (1 + change / 2)
    seen <- on_clock(gaps, rate)
  }
  best
}

own_slopes <- function(evened, system) {
  normalised_within(drop(centred_within(log(evened), system)), system)
}

# The power of the residuals in slow waves, over what independent gaps would give.
serial_design_effect <- function(gaps, residuals, slope, basis) {
  without_slope <- function(x) x - slope * ave(slope * x, gaps$system, FUN = sum)
  others <- strong_directions(apply(basis, 2, without_slope), against = 1)$u
  left <- residuals_on(without_slope(residuals), others)
  observed <- expected <- 0
  for (own in split(seq_len(nrow(gaps)), gaps$system)) {
    k <- length(own)
    waves <- cos(pi * outer(gaps$r[own] + 1 / 2, 2:min(max(k %/% 8, 2), 11)) / k) * sqrt(2 / k)
    observed <- observed + sum(crossprod(waves, left[own])^2)
    expected <- expected + ncol(waves) - sum(crossprod(waves, cbind(slope, others)[own, ])^2)
  }
  max(observed / max(expected, 1), 1)
}

# The p-value of the systems' scores for exponents of their own, and its design effect.
own_exponent_test <- function(gaps) {
  system <- gaps$system
  degree <- min(floor(sqrt(nrow(gaps) / 25)), 12)
  seen <- on_common_clock(gaps, min(degree, 2))
  centre <- ave(seen$y, system)
  spread <- ave(seen$y, system, FUN = sd)
  terms <- centred_within(clock_terms(seen$evened, gaps, degree), system)
  basis <- strong_directions(terms * ratio_or_zero(centre, spread))$u
  residuals <- residuals_on(ratio_or_zero(seen$y - centre, spread), basis)
  slope <- own_slopes(seen$evened, system)
  design_effect <- serial_design_effect(gaps, residuals, slope, basis)

  shared <- tcrossprod(rowsum(slope * basis, system))
  variance <- pmax(1 - diag(shared), 0.05)
  q <- drop(rowsum(slope * residuals, system))^2 / (variance * design_effect)
  m <- length(q)
  g <- 1 + 2 * sum((shared^2 / outer(variance, variance))[upper.tri(shared)]) / m
  tails <- pchisq(c(sum(q) / g, max(q)), c(m / g, 1), lower.tail = FALSE)
  list(p.value = min(1, c(2, 2 * m) * tails), design_effect = design_effect)
}

# Each system's z against a steady rate, named by the system's number.
own_trends <- function(gaps, design_effect) {
  seen <- on_clock(gaps, function(age) 1)
  y <- normalised_within(drop(centred_within(seen$y, gaps$system)), gaps$system)
  products <- y * own_slopes(seen$evened, gaps$system) * sqrt((gaps$k - 1) / design_effect)
  -drop(rowsum(products, gaps$system))
}

common_trend <- function(unit, age, event = NULL, entry = NULL, dated = FALSE, level = 0.05) {
  gaps <- tested_gaps(read_log(unit, age, event, entry, dated))
  found <- list(p.value = NA, differ = FALSE, worsening = character(), improving = character())
  if (length(unique(gaps$system)) < 2) return(found)
  test <- own_exponent_test(gaps)
  found$p.value <- test$p.value
  found$differ <- test$p.value <= level
  if (!found$differ) return(found)
  z <- own_trends(gaps, test$design_effect)
  z <- z[p.adjust(2 * pnorm(-abs(z)), "holm") <= level]
  z <- z[order(-abs(z))]
  named <- as.character(unique(unit))[as.integer(names(z))]
  replace(found, c("worsening", "improving"), list(named[z > 0], named[z <= 0]))
}
