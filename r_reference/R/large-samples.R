# What changes when a sample is large.

# Above this many units, method = "auto" does not bootstrap, and most limit laws have been reached.
large_sample <- 5000
# Above this many it refuses to simulate.
largest_simulated <- 1e5

# The size at which the limit law of a statistic has settled, if it rests on a moment of this order.
moment_settles <- function(order) large_sample * 20^min(max(order - 2, 0), 10)

# The same for a power of the survival curve: a high one sees only the first failures.
power_settles <- function(weight) max(large_sample, if (!is.function(weight)) 500 * weight)

most_pair_times <- 8192

needs_grouping <- function(curve) length(unique(curve$time)) > most_pair_times

# Sums of psi(S(s + t)) over all pairs of times and over each time with itself, after neighbouring
# times have been merged into groups of small mass.
grouped_pairs <- function(curve, psi) {
  times <- unique(curve$time)
  mass <- drop(rowsum(jumps(curve), match(curve$time, times)))
  group <- rep(1, length(times))
  held <- mass[1]
  for (k in seq_along(times)[-1]) {
    joins <- held + mass[k] <= 2 / most_pair_times * (1 + 1e-6)
    group[k] <- group[k - 1] + !joins
    held <- mass[k] + joins * held
  }
  share <- c(rowsum(mass, group))
  point <- c(rowsum(mass * times, group)) / share
  against <- function(ages) sum(share * psi(survival_astride(curve, ages)))
  each <- vapply(point, function(age) against(age + point), 0)
  c(all = sum(share * each), own = against(2 * point))
}
