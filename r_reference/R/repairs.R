# Repair logs: a row for each repair of a system, and one for the age at which its record ends.

# For each system: its repairs' ages, its last age, and whether the record runs on past them.
read_log <- function(unit, age, event = NULL) {
  if (is.null(event)) event <- rep(1, length(age))
  stopifnot(
    "unit, age and event must be equally long" = all(lengths(list(unit, event)) == length(age)),
    "age must be finite numbers, none negative" = all(is.finite(age) & age >= 0),
    "event must be 1 or TRUE for a repair, 0 or FALSE otherwise" = all(event %in% c(0, 1))
  )
  lapply(unique(unit), function(one) {
    own <- unit == one
    end <- max(age[own])
    list(repairs = sort(age[own & event == 1]), end = end, open = any(age[own & event == 0] == end))
  })
}

complete_gaps <- function(system, power = 1) diff(c(0, system$repairs^power))

# A repair that ends the record is not counted: it is what chose the end.
counted_repairs <- function(system) {
  if (system$open) system$repairs else system$repairs[-length(system$repairs)]
}

repair_gaps <- function(unit, age, event = NULL) {
  do.call(rbind, lapply(read_log(unit, age, event), function(system) {
    rest <- system$end - max(0, system$repairs)
    gaps <- data.frame(
      time = c(complete_gaps(system), rest), event = c(rep(1, length(system$repairs)), 0)
    )
    gaps[gaps$event == 1 | rest > 0, ]
  }))
}

# Laplace's score for each run of gaps, with its variance for Poisson repairs and for shuffled gaps.
# With many systems their scores' own spread is the error.
trend_scores <- function(runs) {
  each <- vapply(runs, function(x) {
    n <- length(x)
    if (n < 2) return(numeric(3))
    c(sum(cumsum(x)[-n] - sum(x) / 2), (n - 1) * sum(x)^2 / 12, (n^3 - n) * var(x) / 12)
  }, c(score = 0, poisson = 0, shuffled = 0))
  many <- isTRUE(sum(each["poisson", ])^2 / sum(each["poisson", ]^2) >= 15 - 1e-9)
  robust <- sqrt(sum(each["score", ]^2))
  list(
    score = sum(each["score", ]), poisson = sum(each["poisson", ]), robust = robust, many = many,
    error = if (many) robust else sqrt(sum(each["shuffled", ]))
  )
}

# In a sparse log a trend would pass for uneven gaps. This power of age takes a power-law trend out.
straightening_power <- function(systems) {
  shares <- lapply(systems, function(system) counted_repairs(system) / system$end)
  m <- sum(lengths(shares))
  if (m >= 2.5 * sum(lengths(shares) > 0)) return(1)
  middle <- (sum(unlist(shares)) + 1) / (m + 2)
  min(middle / (1 - middle), 10)
}

# How far the gaps' squared coefficient of variation is above 1, from Greenwood's statistic.
dispersion <- function(gaps) {
  gaps <- Filter(function(x) length(x) >= 2 && sum(x) > 0, gaps)
  if (length(gaps) == 0) return(list(excess = 0, z = 0))
  n <- lengths(gaps)
  greenwood <- vapply(gaps, function(x) sum(x^2) / sum(x)^2, 0)
  precision <- (n - 1) * (n + 2) * (n + 3) / (4 * (n + 1)^2)
  excess <- weighted.mean(((n + 1) * greenwood - 2) * (n + 1) / (n - 1), precision)
  list(excess = max(excess, -1), z = excess * sqrt(sum(precision)))
}

# The range of scores that uneven gaps, or rounded ages, could give without any trend.
trend_allowance <- function(systems, spread, error) {
  counts <- lengths(lapply(systems, counted_repairs))
  open_time <- sum(vapply(systems[counts > 0], function(system) system$open * system$end, 0))
  allowance <- range(0, if (abs(spread$z) > 1.5) -spread$excess / 4 * open_time)
  ages <- unlist(lapply(systems, function(system) system$repairs))
  step <- if (anyDuplicated(ages) > 0) grid_step(ages) else 0
  shift <- sum(counts) * step / 2
  if (shift <= 0.1 * error || all(round(ages / step) %% 2 == 1)) return(allowance)
  allowance + if (any(ages == 0)) c(-shift, 0) else c(0, shift)
}

trend_test <- function(unit, age, event = NULL, alternative = "two.sided") {
  systems <- read_log(unit, age, event)
  whole <- trend_scores(lapply(systems, function(s) diff(c(0, counted_repairs(s), s$end))))
  inner_gaps <- lapply(systems, function(s) complete_gaps(s)[-1])
  inner <- trend_scores(inner_gaps)
  if (whole$poisson == 0) stop("no repair lies before the end of its record")
  # The ends of a record bias the score when gaps are not exponential. Long records can spare them.
  long <- inner$poisson >= 0.4 * whole$poisson
  all_gaps <- lapply(systems, complete_gaps, straightening_power(systems))
  spread <- dispersion(if (long) inner_gaps else all_gaps)
  beyond <- whole$score - median(c(trend_allowance(systems, spread, whole$error), whole$score))
  z <- if (whole$error == 0) 0 else beyond / whole$error
  tested <- whole
  if (long && abs(spread$z) > 1.5) {
    inner_z <- if (inner$error == 0) 0 else inner$score / inner$error
    # A trend can itself make the gaps uneven, so a much stronger one on the whole records stands.
    stands <- spread$excess > 0 && abs(z) - 1 > abs(inner_z)
    z <- if (stands) z - sign(z) else inner_z
    if (!stands) tested <- inner
  }
  tail <- pick_tail(pnorm(c(-z, z)), alternative, c("increasing", "decreasing"))
  repaired <- sum(lengths(lapply(systems, counted_repairs)) > 0)
  structure(
    list(
      statistic = c(z = z), p.value = tail$p, alternative = tail$alternative,
      method = "Test for a trend in the rate of repairs", data.name = deparse1(substitute(age)),
      z = z, laplace_z = whole$score / sqrt(whole$poisson),
      robust_z = if (repaired >= 2) whole$score / whole$robust,
      variance = if (tested$many) "systems" else "gaps"
    ),
    class = "htest"
  )
}

# Nelson's estimate, with the variance of Lawless and Nadeau.
mean_cumulative <- function(unit, age, event = NULL, confidence_level = 0.95) {
  systems <- read_log(unit, age, event)
  ages <- sort(unique(unlist(lapply(systems, function(system) c(system$repairs, system$end)))))
  by_system <- function(f) matrix(vapply(systems, f, ages), length(ages))
  is_watched <- by_system(function(system) ages <= system$end)
  repaired <- by_system(function(system) rowSums(outer(ages, system$repairs, "==")))
  watched <- rowSums(is_watched)
  steps <- rowSums(repaired) / watched
  residuals <- is_watched * (repaired - steps) / watched
  variance <- rowSums((lower.tri(diag(length(ages)), diag = TRUE) %*% residuals)^2)
  if (length(systems) < 15) variance <- pmax(variance, cumsum(steps / watched))
  repairs <- cumsum(steps)
  margin <- qnorm((1 + confidence_level) / 2) * sqrt(variance)
  factor <- ifelse(repairs > 0, exp(margin / repairs), 1)
  data.frame(
    ages, watched, repairs,
    standard_error = sqrt(variance), lower = repairs / factor, upper = repairs * factor
  )
}
