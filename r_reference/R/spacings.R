# The spacings route (Barlow and Proschan, 1969): a censored sample becomes a complete one.

# The time that all units together spent at risk between two ages, each times its `rate` if the
# sample has one.
time_on_test <- function(sample, from, to) {
  rate <- if (is.null(sample$rate)) 1 else sample$rate
  sum(rate * pmax(pmin(sample$time, to) - pmax(sample$entry, from), 0))
}

# The time on test between successive failures, and after the last one if there is any.
spacings_of <- function(sample) {
  ends <- c(sort(sample$time[sample$failed]), max(sample$time))
  starts <- c(0, ends[-length(ends)])
  size <- mapply(function(from, to) time_on_test(sample, from, to), starts, ends)
  kept <- seq_len(length(size) - (size[length(size)] == 0))
  list(size = size[kept], from = starts[kept], to = ends[kept])
}

spacings_curve <- function(sample) {
  spacings <- spacings_of(sample)
  left <- rev(seq_along(spacings$size))
  curve <- empirical_curve(merge_ties(cumsum(spacings$size / left)))
  curve$age <- spacings$to
  curve$clock <- function(age) {
    until <- pmin(spacings$to, age)
    sum(mapply(function(from, to) time_on_test(sample, from, to), spacings$from, until) / left)
  }
  curve
}
