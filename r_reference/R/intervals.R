# The score route without covariates. Its cells are a grid's, or lie between the intervals' ends.

# The time at risk, and the failures, that a constant rate expects in each cell given the data.
expected_in_cells <- function(rows, cuts, rate) {
  spent <- function(ages) time_in_cells(ages, cuts)
  exposure <- colSums(rows$count * (spent(rows$lower) - spent(rows$entry)))
  deaths <- 0 * exposure
  for (i in which(is_interval(rows))) {
    ages <- pmin(pmax(cuts, rows$lower[i]), rows$upper[i]) - rows$lower[i]
    width <- rows$upper[i] - rows$lower[i]
    failing <- diff(pexp(ages, rate))
    weight <- rows$count[i] / pexp(width, rate)
    deaths <- deaths + weight * failing
    exposure <- exposure + weight * (failing / rate - exp(-rate * width) * diff(ages))
  }
  list(exposure = exposure, deaths = deaths)
}

cell_means <- function(score, u) {
  mean_between <- function(from, to) {
    if (to - from < 1e-6) return(score$w(min((from + to) / 2, 1 - 1e-9)))
    ends <- sort(c(from, to, score$split[score$split > from & score$split < to]))
    piece <- function(a, b) integrate(score$w, a, b, rel.tol = 1e-11, abs.tol = 1e-14)$value
    sum(mapply(piece, ends[-length(ends)], ends[-1])) / (to - from)
  }
  mapply(mean_between, u[-length(u)], u[-1])
}

side_line <- function(from, to) {
  w <- function(u) (u - (from + to) / 2) * (u >= from & u < to)
  list(w = w, split = c(from, to), unbounded = FALSE)
}

interval_model <- function(rows) {
  ends <- c(rows$entry, rows$lower, rows$upper[has_failed(rows)])
  cuts <- sort(unique(if (isTRUE(attr(rows, "on_grid"))) c(0, rows$from, rows$to) else ends))
  failures <- sum(rows$count[has_failed(rows)])
  rate <- exp(constant_fit(rows))
  expected <- expected_in_cells(rows, cuts, rate)
  u <- cumsum(c(0, pmax(expected$exposure, 0)))
  u <- u / max(u)
  clock <- function(ages) approx(cuts, u, ages)$y
  exact_u <- clock(rows$lower[is_exact(rows)])

  steps_of <- function(score) {
    edge <- if (score$unbounded) 1 / (2 * failures) else 0
    points <- vapply(pmin(pmax(exact_u, edge), 1 - edge, 1 - 1e-9), score$w, 0)
    list(heights = ifelse(expected$exposure > 0, cell_means(score, u), 0), points = points)
  }
  score_of <- function(steps) {
    # A line that lies within one cell averages to nothing.
    if (max(abs(steps$heights)) < 1e-12) return(list(score = 0, information = 0, projection = 0))
    efficient_score(rows, cuts, steps$heights, steps$points, log(rate), matrix(1, nrow(rows)))
  }
  test <- function(score) {
    steps <- steps_of(score)
    found <- score_of(steps)
    v <- lapply(steps, function(w) w - found$projection)
    # The observed information can be tiny or negative in a small sample; these two cannot.
    if_exact <- rate * sum(expected$exposure * v$heights^2)
    safe <- min(failure_information(rows, cuts, rate, v), if_exact)
    variance <- if (found$information < safe / 4) safe else found$information
    if (variance <= 1e-9 * rate * sum(expected$exposure * steps$heights^2) + 1e-20) variance <- NA
    c(statistic = found$score / failures, z = found$score / sqrt(variance), null_value = 0)
  }
  # A line on one side of the split, scaled by the failures that the side holds.
  side_score <- function(from, to) {
    inside <- pmax(pmin(u[-1], to) - pmax(u[-length(u)], from), 0) / diff(u)
    held <- sum(inside * expected$deaths, na.rm = TRUE) +
      sum(rows$count[is_exact(rows)] * (exact_u >= from & (exact_u < to | to == 1)))
    z <- test(side_line(from, to))[["z"]]
    z * sqrt(failures * (to - from) / max(held, 1))
  }
  list(
    rows = rows, clock = clock, age_at = function(at) approx(u, cuts, at, ties = "ordered")$y,
    test = test, split_scores = function(s) c(side_score(0, s), side_score(s, 1)),
    covariance = function(scores, splits = NULL) {
      for (s in splits) scores <- c(scores, list(side_line(0, s), side_line(s, 1)))
      covariance_from(function(steps) score_of(steps)$information, lapply(scores, steps_of))
    },
    bootstrap = function(...) stop("intervals are tested by the normal limit only")
  )
}

# The part of the information that comes from the failures alone.
failure_information <- function(rows, cuts, rate, v) {
  within <- rows[is_interval(rows), ]
  width <- within$upper - within$lower
  spans <- time_in_cells(within$upper, cuts) - time_in_cells(within$lower, cuts)
  sharpness <- (rate * width / 2 / sinh(rate * width / 2))^2
  sum(within$count * sharpness * (spans %*% v$heights / width)^2) +
    sum(rows$count[is_exact(rows)] * v$points^2)
}

# The covariances of several scores, from the information of each pair's sum.
covariance_from <- function(information, steps) {
  own <- vapply(steps, information, 0)
  covariance <- diag(own, length(own))
  for (j in seq_along(steps)) {
    for (k in seq_len(j - 1)) {
      both <- information(Map("+", steps[[j]], steps[[k]]))
      covariance[j, k] <- covariance[k, j] <- (both - own[j] - own[k]) / 2
    }
  }
  covariance
}
