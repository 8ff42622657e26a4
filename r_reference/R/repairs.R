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

# All the gaps of a system, from age 0 to its last age.
whole_run <- function(system) diff(c(0, counted_repairs(system), system$end))

# What one run of gaps gives. `weight` is 0 if it has no estimate of the excess.
run_terms <- function(x) {
  k <- length(x)
  terms <- c(score = 0, poisson = 0, permuted = 0, excess = 0, weight = 0)
  if (k < 2 || sum(x) == 0) return(terms)
  for (j in 1:(k - 1)) terms["score"] <- terms["score"] + sum(x[1:j]) - sum(x) / 2
  terms["poisson"] <- (k - 1) * sum(x)^2 / 12
  terms["permuted"] <- k * (k + 1) * sum((x - mean(x))^2) / 12
  terms["excess"] <- ((k + 1) * sum(x^2) / sum(x)^2 - 2) * (k + 1) / (k - 1)
  terms["weight"] <- (k - 1) * (k + 2) * (k + 3) / (4 * (k + 1)^2)
  terms
}

# The same over one run of each system.
pool_runs <- function(runs) {
  each <- as.data.frame(t(vapply(runs, run_terms, numeric(5))))
  many <- !exceeds(15 * sum(each$poisson^2), sum(each$poisson)^2) && any(each$poisson > 0)
  excess <- if (any(each$weight > 0)) weighted.mean(each$excess, each$weight) else 0
  list(
    scores = each$score, poisson = sum(each$poisson), kind = if (many) "systems" else "gaps",
    variance = if (many) sum(each$score^2) else sum(each$permuted),
    excess = max(excess, -1), doubt = excess * sqrt(sum(each$weight))
  )
}

# A run's z, less as much of its score as the shifts could have feigned.
run_z <- function(run, shifts = 0, variance = run$variance, kind = run$kind) {
  score <- sum(run$scores)
  feigned <- min(max(score, sum(shifts[shifts < 0])), sum(shifts[shifts > 0]))
  # Equal gaps differ by rounding error, which is no variance.
  z <- if (variance > 1e-20 * run$poisson) (score - feigned) / sqrt(variance) else 0
  list(z = z, variance = kind)
}

# The step to which the ages were rounded up (positive) or down (negative), if that matters.
rounding_step <- function(systems, counted, variance) {
  ages <- unlist(lapply(systems, function(system) system$repairs))
  step <- if (anyDuplicated(merge_ties(ages))) grid_step(ages) else 0
  if (counted * step / 2 <= 0.1 * sqrt(variance)) return(0)
  if (any(ages == 0)) -step else step
}

chosen_trend <- function(systems, whole) {
  counts <- lengths(lapply(systems, counted_repairs))
  ends <- vapply(systems, function(system) system$end, 0)
  sparse <- sum(counts) < 2.5 * sum(counts > 0)
  place <- 1 / 2 + sum((whole$scores / ends)[ends > 0]) / (sum(counts) + 2)
  runs <- lapply(systems, complete_gaps, power = if (sparse) min(place / (1 - place), 10) else 1)
  finished <- pool_runs(runs)
  poisson <- abs(finished$doubt) <= 1.5
  unfinished <- vapply(systems, function(system) system$open && length(system$repairs) > 0, NA)
  step <- rounding_step(systems, sum(counts), whole$variance)
  shifts <- c(if (!poisson) -finished$excess * sum(ends[unfinished]) / 4, sum(counts) * step / 2)
  records <- run_z(whole, shifts)
  if (sparse) return(records)

  inner <- pool_runs(lapply(runs, function(gaps) gaps[-1]))
  gaps <- run_z(finished, sum(pmax(lengths(runs) - 1, 0)) * step / 4)
  if (inner$doubt > 1.5) gaps <- run_z(inner)
  if (poisson) records <- run_z(whole, shifts, whole$poisson, "poisson")
  margin <- if (!poisson && finished$excess * records$z > 0) 1 else 2
  records$z <- sign(records$z) * max(abs(records$z) - margin, 0)
  if (abs(records$z) > abs(gaps$z)) records else gaps
}

trend_test <- function(unit, age, event = NULL, alternative = "two.sided") {
  systems <- read_log(unit, age, event)
  counts <- lengths(lapply(systems, counted_repairs))
  if (sum(counts) < 2) stop("a trend needs at least 2 repairs that do not end a record")
  whole <- pool_runs(lapply(systems, whole_run))
  found <- chosen_trend(systems, whole)
  tail <- pick_tail(pnorm(c(-1, 1) * found$z), alternative, c("increasing", "decreasing"))
  structure(
    list(
      statistic = c(z = found$z), parameter = c(systems = length(systems)), p.value = tail$p,
      alternative = tail$alternative, method = "Test of a trend in the rate of repairs",
      data.name = deparse1(substitute(age)), z = found$z, variance = found$variance,
      laplace_z = run_z(whole, variance = whole$poisson)$z,
      robust_z = if (sum(counts > 0) > 1) run_z(whole, variance = sum(whole$scores^2))$z
    ),
    class = "htest"
  )
}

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
