# Where the hazard rises or falls: Duembgen and Walther's multiscale method on the spacings.

# A window holds the spacings after the j-th, up to the k-th. The shortest come first.
windows_of <- function(m) {
  windows <- NULL
  size <- m
  while (size >= 4) {
    j <- unique(c(seq(0, m - size, by = ceiling(size / 6)), m - size))
    penalty <- sqrt(2 * log(exp(1) * m / size))
    windows <- rbind(data.frame(j, k = j + size, penalty), windows)
    size <- (4 * size) %/% 5
  }
  windows
}

# Epstein's z for each window (a column) of each set of spacings (a row, in both).
window_scores <- function(spacings, windows, heaps = numeric(ncol(spacings))) {
  one <- function(j, k) {
    inside <- spacings[, (j + 1):k, drop = FALSE]
    q <- k - j - 1
    # The i-th spacing of the window is part of the running totals from the i-th to the q-th.
    uniforms <- drop(inside %*% (q:0)) / rowSums(inside)
    (uniforms - q / 2) / sqrt((q + sum(heaps[(j + 1):k])) / 12)
  }
  matrix(mapply(one, windows$j, windows$k), nrow(spacings))
}

# Tied failures share their group's time on test evenly. At either end of the data that time is in
# doubt, and each direction takes the value that speaks least for it. A group that towers over its
# neighbours is a heap, which adds to the variance.
shared_spacings <- function(sample) {
  spacings <- spacings_of(sample)
  group <- cumsum(c(TRUE, spacings$size[-1] > 0))
  size <- tabulate(group)
  ends <- spacings$to[!duplicated(group)]
  last <- length(size)
  rise <- fall <- spacings$size[!duplicated(group)]
  if (rise[1] == 0) {
    fall[1] <- time_on_test(sample, 0, min(diff(ends)))
    rise[1] <- fall[1] / 2
  }
  tied <- max(0, which(size > 1))
  if (tied >= max(2, last - 1)) {
    if (tied < last) fall[last] <- max(fall[last] - fall[tied], 0)
    fall[tied] <- fall[tied] / 2
  }
  width <- diff(c(min(sample$entry), ends))
  next_size <- c(size[-1] * pmin(width[-last] / width[-1], 1), 0)
  heap <- pmax(size - 2 * pmax(c(0, size[-last]), next_size), 0)
  if (max(heap[-1]) < max(heap[1] / 2, 5)) heap[1] <- 0
  data.frame(
    rise = rise / size, fall = fall / size, heaps = heap^2 / size,
    from = c(min(sample$entry), ends[-last]), to = ends
  )[group, ]
}

# How much more the groups of tied failures vary in size than chance allows, if that is marked.
clumping <- function(spacings) {
  size <- tabulate(cumsum(c(TRUE, spacings[-1] > 0)))[-1]
  total <- spacings[-1][spacings[-1] > 0]
  first <- seq_len(length(size) - 1)
  pair <- size[first] + size[first + 1]
  share <- total[first] / (total[first] + total[first + 1])
  factor <- sum((size[first] - pair * share)^2) / sum(pair * share * (1 - share))
  factor <- min(factor, sum(size^2) / sum(size))
  if (factor > 1.25) factor else 1
}

# The windows beyond the critical value, shortest and then strongest first, without overlaps.
shortest_stretches <- function(windows, excess, critical, spacings) {
  kept <- windows[0, ]
  for (i in order(windows$k - windows$j, -round(excess, 6), windows$j)) {
    overlaps <- kept$j < windows$k[i] & windows$j[i] < kept$k
    if (excess[i] > critical && !any(overlaps)) kept <- rbind(kept, windows[i, ])
  }
  kept <- kept[order(kept$j), ]
  cbind(from = spacings$from[kept$j + 1], to = spacings$to[kept$k])
}

hazard_stretches <- function(time, event = NULL, level = 0.05, critical_value = NULL,
                             n_resamples = 9999, ...) {
  sample <- make_sample(time, event, ...)
  recorded <- spacings_of(sample)$size
  if (sum(recorded > 0) < 4) stop("stretches need at least 4 positive spacings")
  spacings <- shared_spacings(sample)
  m <- nrow(spacings)
  windows <- windows_of(m)
  null <- window_scores(matrix(rexp(n_resamples * m), n_resamples), windows)
  null <- apply(t(null) - windows$penalty, 2, max)
  own <- simulated_quantile(null, 1 - level / 2)
  if (is.null(critical_value)) critical_value <- own
  # The quantiles at two binomial standard errors to either side are four standard errors apart.
  levels <- 1 - level / 2 + c(-2, 2) * sqrt(level / 2 * (1 - level / 2) / n_resamples)
  error <- diff(quantile(null, pmin(levels, 1), names = FALSE)) / 4
  look <- function(sizes, sign) {
    z <- drop(window_scores(t(sizes), windows, spacings$heaps)) / sqrt(clumping(recorded))
    z[is.nan(z)] <- 0
    excess <- sign * z - windows$penalty
    list(
      statistic = max(excess), z = z[which.max(excess)],
      p.value = (1 + sum(null >= max(excess))) / (1 + n_resamples),
      stretches = shortest_stretches(windows, excess, critical_value, spacings)
    )
  }
  list(
    rise = look(spacings$rise, 1), fall = look(spacings$fall, -1),
    critical_value = own, critical_value_error = error
  )
}

monotone_hazard_test <- function(time, event = NULL, null = c("ifr", "dfr"), n_resamples = 9999,
                                 ...) {
  null <- match.arg(null)
  both <- hazard_stretches(time, event, level = 0.1, n_resamples = n_resamples, ...)
  found <- if (null == "ifr") both$fall else both$rise
  structure(
    list(
      statistic = c(excess = found$statistic), p.value = found$p.value,
      alternative = paste("the hazard", if (null == "ifr") "falls" else "rises", "somewhere"),
      method = "Multiscale test of a monotone hazard", data.name = deparse1(substitute(time)),
      z = if (null == "ifr") found$z else -found$z, stretches = found$stretches,
      critical_value = both$critical_value, critical_value_error = both$critical_value_error
    ),
    class = "htest"
  )
}
