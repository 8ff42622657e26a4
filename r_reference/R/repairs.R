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
  middle <- (sum(unlist(shares)) + 1) / (sum(lengths(shares)) + 2)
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

# The step of the repairs' grid, negative if ages were rounded down, or 0 if it cannot matter.
signed_step <- function(systems, counted, error) {
  ages <- unlist(lapply(systems, function(system) system$repairs))
  step <- if (anyDuplicated(ages) > 0) grid_step(ages) else 0
  if (counted * step / 2 <= 0.1 * error || all(round(ages / step) %% 2 == 1)) return(0)
  if (any(ages == 0)) -step else step
}

# The z of a run, less as much of its score as the shifts could have feigned.
discounted <- function(run, shifts = 0, error = run$error) {
  feigned <- median(c(sum(pmin(shifts, 0)), sum(pmax(shifts, 0)), run$score))
  list(
    z = if (error == 0) 0 else (run$score - feigned) / error,
    variance = if (run$many) "systems" else "gaps"
  )
}

# A renewal process's finished gaps are exchangeable. In clusters, all but the first are.
finished_trend <- function(systems, step) {
  finished <- lapply(systems, complete_gaps)
  inner <- lapply(finished, function(gaps) gaps[-1])
  if (dispersion(inner)$z > 1.5) return(discounted(trend_scores(inner)))
  discounted(trend_scores(finished), sum(lengths(inner)) * step / 4)
}

tested_trend <- function(systems, whole) {
  counts <- lengths(lapply(systems, counted_repairs))
  sparse <- sum(counts) < 2.5 * sum(counts > 0)
  power <- if (sparse) straightening_power(systems) else 1
  spread <- dispersion(lapply(systems, complete_gaps, power))
  uneven <- abs(spread$z) > 1.5
  open_time <- sum(vapply(systems[counts > 0], function(system) system$open * system$end, 0))
  step <- signed_step(systems, sum(counts), whole$error)
  shifts <- c(if (uneven) -spread$excess * open_time / 4, sum(counts) * step / 2)
  records <- discounted(whole, shifts)
  if (sparse) return(records)
  if (!uneven) {
    records <- list(z = discounted(whole, shifts, sqrt(whole$poisson))$z, variance = "poisson")
  }
  # Only the whole records can show that repairs have stopped, so a far stronger trend there stands.
  margin <- if (uneven && spread$excess * records$z > 0) 1 else 2
  finished <- finished_trend(systems, step)
  if (abs(records$z) - margin <= abs(finished$z)) return(finished)
  list(z = records$z - margin * sign(records$z), variance = records$variance)
}

trend_test <- function(unit, age, event = NULL, alternative = "two.sided") {
  systems <- read_log(unit, age, event)
  whole <- trend_scores(lapply(systems, function(s) diff(c(0, counted_repairs(s), s$end))))
  if (whole$poisson == 0) stop("no repair lies before the end of its record")
  tested <- tested_trend(systems, whole)
  z <- tested$z
  tail <- pick_tail(pnorm(c(-z, z)), alternative, c("increasing", "decreasing"))
  repaired <- sum(lengths(lapply(systems, counted_repairs)) > 0)
  structure(
    list(
      statistic = c(z = z), p.value = tail$p, alternative = tail$alternative,
      method = "Test for a trend in the rate of repairs", data.name = deparse1(substitute(age)),
      z = z, laplace_z = whole$score / sqrt(whole$poisson),
      robust_z = if (repaired >= 2) whole$score / whole$robust,
      variance = tested$variance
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
