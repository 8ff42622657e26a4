# Turnbull's curve for failures known only to intervals, by his self-consistency iteration.

# The intervals that can hold mass: from a lower end to the next upper end or entry, with no other
# lower end between. Ages become even ranks, so that an exact time can be (rank - 1, rank].
innermost_intervals <- function(rows) {
  ages <- sort(unique(c(rows$entry, rows$lower, rows$upper, Inf)))
  rank_of <- function(age) 2 * match(age, ages)
  lower <- rank_of(rows$lower) - is_exact(rows)
  upper <- rank_of(rows$upper)
  entry <- ifelse(rows$entry == min(rows$entry), 0, rank_of(rows$entry))
  rights <- c(upper, entry)
  to <- sort(unique(vapply(lower, function(end) min(rights[rights > end]), 0)))
  from <- vapply(to, function(end) max(lower[lower < end]), 0)
  list(
    from = ages[ceiling(from / 2)], to = ages[to / 2], entered = outer(entry, from, "<="),
    inside = outer(lower, from, "<=") & outer(upper, to, ">="), outlived = outer(lower, to, ">=")
  )
}

# Each unit is shared among the intervals that it could have failed in. A late entrant also stands
# for those like it that failed before they could enter.
turnbull_masses <- function(cells, count) {
  inside <- 1 * cells$inside
  entered <- 1 * cells$entered
  mass <- proportions(rep(1, ncol(inside)))
  for (step in 1:1e6) {
    seen <- crossprod(inside, count / inside %*% mass)
    unseen <- crossprod(1 - entered, count / entered %*% mass)
    before <- mass
    mass <- mass * drop(seen + unseen)
    mass <- mass / sum(mass)
    if (max(abs(mass - before)) < 1e-15) return(mass)
  }
  stop("Turnbull's iteration did not settle")
}

turnbull_curve <- function(rows, confidence_level) {
  cells <- innermost_intervals(rows)
  mass <- turnbull_masses(cells, rows$count)
  survival <- c(rev(cumsum(rev(mass)))[-1], 0)
  held <- mass > 1e-9 & is.finite(cells$to)
  horizon <- min(last_age(rows), cells$to[survival < 1e-9])
  ages <- sort(unique(c(min(rows$entry), cells$from[held], cells$to[held], horizon)))
  passed <- findInterval(ages, cells$to) + 1
  curve <- list(ages = ages, survival = c(1, survival)[passed])
  # Greenwood's variance holds only if no failure could belong to two intervals.
  if (any(rowSums(cells$inside)[has_failed(rows)] > 1)) return(curve)
  deaths <- colSums(rows$count * has_failed(rows) * cells$inside)
  survivors <- colSums(rows$count * cells$entered * cells$outlived)
  greenwood <- c(0, cumsum(deaths / ((deaths + survivors) * survivors)))[passed]
  power <- exp(qnorm((1 + confidence_level) / 2) * sqrt(greenwood) / abs(log(curve$survival)))
  power[curve$survival %in% c(0, 1)] <- 1
  c(curve, list(lower = curve$survival^power, upper = curve$survival^(1 / power)))
}

interval_exponential_fit <- function(rows, confidence_level) {
  rate <- exp(constant_fit(rows))
  curve <- turnbull_curve(rows, confidence_level)
  c(curve, list(rate = rate, mean = 1 / rate, fitted = exp(-rate * (curve$ages - min(rows$entry)))))
}
