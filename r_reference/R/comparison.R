# Whether groups differ in more than scale, as docs/methods/comparison.md describes it.
# A pair's result is its z and the ratio of its scales, or NULL if the groups share too little.

# The log-rank score and a second one for shape, with the second sample's ages times exp(b).
rank_scores <- function(first, second, b) {
  second[c("time", "entry")] <- lapply(second[c("time", "entry")], `*`, exp(b))
  ages <- sort(unique(c(first$time[first$failed], second$time[second$failed])))
  at_risk <- cbind(number_at_risk(first, ages), number_at_risk(second, ages))
  failing <- function(sample) tabulate(match(sample$time[sample$failed], ages), length(ages))
  shared <- at_risk[, 1] > 0 & at_risk[, 2] > 0
  deaths <- cbind(failing(first), failing(second))[shared, , drop = FALSE]
  d <- rowSums(deaths)
  y <- rowSums(at_risk)[shared]
  p <- at_risk[shared, 1] / y
  w <- matrix(c(0 * d + 1, log(cumsum(d / y) - d / (2 * y))), ncol = 2)
  u <- colSums(w * (deaths[, 1] - d * p))
  v <- crossprod(w, w * d * p * (1 - p) * (y - d) / (y - 1))
  usable <- all(colSums(deaths) >= 5) && det(v) > 1e-9 * v[1, 1] * v[2, 2]
  list(
    log_rank = if (v[1, 1] > 0) round(u[1], 9) else log(max(second$time) / max(first$time)),
    q = if (usable) sum(u * solve(v, u)) else Inf, sign = sign(u[2] - u[1] * v[1, 2] / v[1, 1])
  )
}

compare_ranks <- function(first, second) {
  earliest <- function(sample) min(sample$time[sample$failed & sample$time > 0])
  ends <- log(c(earliest(first) / max(second$time), max(first$time) / earliest(second)))
  scores <- function(b) rank_scores(first, second, b)
  root <- mean(ends)
  for (i in 2:21) root <- root - sign(scores(root)$log_rank) * diff(ends) / 2^i
  if (is.infinite(scores(root)$q)) return(NULL)
  grid <- sort(root + c(0, outer(c(-1, 1), diff(ends) / 2^(1:16))))
  least <- Inf
  for (pass in 1:3) {
    if (pass > 1) {
      around <- pmin(pmax(range(lowest) + c(-1, 1), 1), length(grid))
      grid <- seq(grid[around[1]], grid[around[2]], length.out = 9)
    }
    q <- vapply(grid, function(b) scores(b)$q, 0)
    lowest <- which(q <= min(q) * (1 + 1e-9))
    least <- min(least, q)
  }
  side <- scores(root)$sign
  c(z = side * sqrt(least) * (scores(grid[lowest[1]])$sign == side), scale_ratio = exp(root))
}

# A Weibull's shape, the variance of its logarithm, and its cumulative hazard with the inverse.
weibull_peak <- function(rows) {
  anchor <- median(middle_ages(rows)[has_failed(rows)])
  anchored <- weibull_likelihood(rows)
  likelihood <- function(p) anchored(p, anchor)
  best <- maximise(likelihood, c(0, log(anchor * rough_rate(rows))))
  list(
    shape = exp(best[1]), variance = solve(slopes(likelihood, best)$information)[1, 1],
    cumulative = function(age) exp(best[2]) * (age / anchor)^exp(best[1]),
    age_at = function(height) anchor * (height / exp(best[2]))^exp(-best[1])
  )
}

# What would have been seen, had failures been timed only between `start` and `stop`.
rows_within <- function(rows, fit, start, stop) {
  failed_by <- function(age) {
    since <- function(t) pexp(fit$cumulative(t) - fit$cumulative(rows$lower))
    ifelse(rows$upper <= age, 1, since(age) / pmax(since(rows$upper), 1e-300))
  }
  before <- failed_by(start)
  after <- has_failed(rows) * (1 - failed_by(stop))
  part <- function(share, lower, upper) {
    rows[c("count", "lower", "upper")] <- data.frame(rows$count * share, lower, upper)
    rows[share > 1e-14 & ifelse(has_failed(rows), rows$upper, rows$lower) > rows$entry, ]
  }
  rbind(
    part(before, rows$entry, start), part(after, stop, Inf),
    part(
      1 - before - after, pmin(pmax(rows$lower, start), stop),
      ifelse(has_failed(rows), pmin(rows$upper, stop), Inf)
    )
  )
}

compare_shapes <- function(pair) {
  pair <- lapply(pair, weibull_rows)
  fits <- lapply(pair, weibull_peak)
  uppers <- lapply(pair, function(rows) sort(rows$upper[has_failed(rows)]))
  stages <- mapply(function(rows, fit, ends) {
    so_far <- vapply(ends, function(end) sum(rows$count[rows$upper <= end]), 0)
    fit$cumulative(c(ends[1], ends[!exceeds(0.9 * max(so_far), so_far)][1]))
  }, pair, fits, uppers)
  shared <- c(max(stages[1, ]), min(stages[2, ]))
  found <- mapply(function(rows, fit, ends) {
    nearest <- function(height) ends[which.min(abs(log(fit$cumulative(ends) / height)))]
    limits <- vapply(shared, nearest, 0)
    if (limits[1] >= limits[2]) return(rep(NA, 3))
    rows <- rows_within(rows, fit, limits[1], limits[2])
    if (count_failures(rows) < 5) return(rep(NA, 3))
    again <- weibull_peak(rows)
    c(log(again$shape), max(again$variance, fit$variance), again$age_at(shared[2]))
  }, pair, fits, uppers)
  if (anyNA(found)) return(NULL)
  c(z = -diff(found[1, ]) / sqrt(sum(found[2, ])), scale_ratio = found[3, 1] / found[3, 2])
}

# A group's arguments, once for each open reading of its grid.
group_readings <- function(group) {
  if (!is_rounded(group$resolution)) return(list(group))
  recorded <- do.call(make_sample, group[setdiff(names(group), c("resolution", "rounding"))])
  readings <- open_readings(recorded, group$resolution, group$rounding)
  lapply(setNames(nm = readings), function(reading) replace(group, "rounding", reading))
}

# On a grid nobody is at risk in the first two cells, where spreading errs most.
ranked_sample <- function(group) {
  sample <- do.call(make_sample, group)
  if (!is_rounded(group$resolution)) return(sample)
  edge <- group$resolution * if (endsWith(group$rounding, "nearest")) 1.5 else 2
  sample$entry <- pmax(sample$entry, edge)
  lapply(sample, `[`, exceeds(sample$time, edge))
}

# The weakest evidence over the open readings of two groups.
compare_pair <- function(groups, both_fit) {
  readings <- lapply(groups, group_readings)
  both <- expand.grid(lapply(readings, seq_along))
  if (identical(names(readings[[1]]), names(readings[[2]]))) both <- both[both[, 1] == both[, 2], ]
  intervals <- any(vapply(groups, function(group) is_interval_surv(group$time), NA))
  exact <- !intervals && !any(vapply(groups, function(group) is_rounded(group$resolution), NA))
  found <- Map(function(first, second) {
    if (!exact && both_fit) {
      compare_shapes(lapply(list(first, second), do.call, what = make_rows))
    } else if (!intervals) {
      compare_ranks(ranked_sample(first), ranked_sample(second))
    }
  }, readings[[1]][both[, 1]], readings[[2]][both[, 2]])
  if (any(lengths(found) == 0)) return(c(z = NaN, scale_ratio = NaN))
  c(z = most_cautious(unname(vapply(found, `[[`, 0, "z"))), found[[1]]["scale_ratio"])
}

# Each group is a list of the arguments of make_rows(). Returns a row for each pair.
compare_ageing <- function(groups, level = 0.05) {
  fits <- function(group) {
    rows <- weibull_rows(do.call(make_rows, group))
    isTRUE(weibull_check(rows, weibull_peak(rows)$shape) > level / length(groups))
  }
  pairs <- utils::combn(groups, 2, simplify = FALSE, function(pair) {
    compare_pair(pair, all(vapply(pair, fits, NA)))
  })
  pairs <- as.data.frame(do.call(rbind, pairs))
  pairs$pvalue <- p.adjust(2 * pnorm(-abs(pairs$z)), "holm")
  list(pairs = pairs, pvalue = sort(pairs$pvalue, na.last = TRUE)[1])
}
