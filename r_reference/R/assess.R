# The evidence behind the verdict of `wearout.assess`.
# `...` takes entry, weights, resolution and rounding.

# The seven two-sided tests on the spacings, with Westfall and Young's single-step adjustment.
# They share four fifths of the level. Returns a data frame.
monotone_evidence <- function(time, event = NULL, n_resamples = 9999, ...) {
  names <- c("K1", "L1", "M1", "N2", "P2", "Q1", "Kattumannil")
  statistics <- lapply(names, ageing_statistic)
  tests <- ageing_tests(
    time, event, statistics, "two.sided", censoring = "spacings", n_resamples = n_resamples, ...
  )
  column <- function(name) vapply(tests, function(test) unname(test[[name]]), numeric(1))
  scores <- resampled_scores(statistics, spacings_curve(make_sample(time, event, ...)), n_resamples)
  as_far_out <- apply(signif(scores, 10), 1:2, function(x) rank(-x, ties.method = "max"))
  smallest <- 2 * apply(as_far_out, 1, min) / n_resamples
  data.frame(
    statistic = column("statistic"), z = column("z"), p.value = column("p.value"),
    adjusted = pmin(ecdf(smallest)(column("p.value")) / 0.8, 1), row.names = names
  )
}

epstein_z <- function(spacings) {
  if (all(spacings == 0)) return(0)
  m <- length(spacings)
  (epstein_sum(spacings) - (m - 1) / 2) / sqrt((m - 1) / 12)
}

# The best evidence, over the splits, for opposite trends on the two sides.
split_statistics <- function(spacings) {
  m <- length(spacings)
  best <- c(bathtub = -Inf, upside_down = -Inf)
  for (percent in c(20, 35, 50, 65)) {
    k <- (percent * m + 50) %/% 100
    if (min(k, m - k) < 3) next
    early <- epstein_z(spacings[1:k])
    late <- epstein_z(spacings[-(1:k)])
    best <- pmax(best, c(min(-early, late), min(early, -late)))
  }
  best
}

# Where the smoothed spacings are longest (the hazard is lowest), and where they are shortest.
turning_ages <- function(spacings) {
  m <- length(spacings$size)
  bins <- min(m, 400)
  edges <- round(0:bins * (m / bins))
  middles <- (edges[-1] + edges[-length(edges)]) / 2
  middle_of_own_bin <- rep(middles, diff(edges))
  places <- middles[middles >= 0.05 * m & middles <= 0.95 * m]
  smooth <- vapply(places, function(place) {
    weighted.mean(spacings$size, dnorm(middle_of_own_bin, place, 0.2 * m^0.8))
  }, numeric(1))
  best <- places[c(which.max(smooth), which.min(smooth))]
  setNames(spacings$to[floor(best) + 1], c("bathtub", "upside_down"))
}

# For a bathtub and an upside-down bathtub: the split Epstein statistic, its simulated p-value and
# the turning age. Returns a data frame.
hazard_shape <- function(time, event = NULL, n_resamples = 9999, ...) {
  spacings <- spacings_of(make_sample(time, event, ...))
  m <- length(spacings$size)
  if (m < 6) stop("a split needs at least 6 spacings")
  statistic <- split_statistics(spacings$size)
  simulated <- replicate(n_resamples, split_statistics(rexp(m)))
  data.frame(
    statistic = statistic, p.value = c(simulated_tails(statistic, simulated)),
    turning_age = turning_ages(spacings)
  )
}
