# These hang on the last few units, and their bootstrap rejects too rarely.
poorly_bootstrapped <- c("L2", "N1", "Q3")

# Test exponentiality against a class of ageing lifetimes. Returns an htest.
ageing_test <- function(time, event = NULL, statistic = "N2", alternative = "class", ...) {
  result <- ageing_tests(time, event, list(statistic), alternative, ...)[[1]]
  result$data.name <- deparse1(substitute(time))
  result
}

# A list of htests: each alternative of the first statistic, then of the second, and so on.
# They share one curve and one set of resamples.
ageing_tests <- function(time, event = NULL, statistics = ageing_statistic(),
                         alternatives = "class",
                         method = c("auto", "exact", "simulation", "asymptotic"),
                         censoring = c("auto", "kaplan-meier", "spacings"),
                         n_resamples = 9999, ...) {
  data_name <- deparse1(substitute(time))
  method <- match.arg(method)
  censoring <- match.arg(censoring)
  statistics <- lapply(statistics, function(s) if (is.character(s)) ageing_statistic(s) else s)
  run <- function(...) {
    if (takes_score_route(time, method, censoring, ...)) {
      found <- lapply(statistics, score_test, score_model(time, event, ...), method, n_resamples)
      report <- function(one) lapply(alternatives, report_test, one, "score", one$n, data_name)
      return(do.call(c, lapply(found, report)))
    }
    sample <- make_sample(time, event, ...)
    exact_time_tests(sample, statistics, alternatives, method, censoring, n_resamples, data_name)
  }
  weakest_tests(over_readings(run, time, event, ...))
}

exact_time_tests <- function(sample, statistics, alternatives, method, censoring, n_resamples,
                             data_name) {
  for (statistic in statistics) check_statistic(statistic, sample)
  observed <- curve_of(sample)
  routes <- vapply(statistics, choose_route, "", observed, censoring, method)
  results <- vector("list", length(statistics))
  for (route in unique(routes)) {
    curve <- if (route == "spacings") spacings_curve(sample) else observed
    refuse_early_death(curve)
    found <- find_tails(statistics[routes == route], curve, method, n_resamples)
    results[routes == route] <- lapply(found, function(one) {
      lapply(alternatives, report_test, one, route, observed$n, data_name)
    })
  }
  do.call(c, results)
}

check_statistic <- function(statistic, sample) {
  if (sum(sample$failed) < statistic$least_failures) {
    stop(statistic$name, " needs at least ", statistic$least_failures, " failures")
  }
  tau <- statistic$turning_point
  if (!is.null(tau) && (tau <= 0 || tau >= max(sample$time))) {
    stop("the turning point must lie between 0 and the last time")
  }
}

suits_bootstrap <- function(statistic, curve) {
  # A missing tail biases this search by an amount that hangs on the estimated rate.
  biased <- statistic$name == "GuessHollanderProschan" && is.null(statistic$turning_point) &&
    min(curve$level) > 0
  curve$n <= large_sample && !statistic$name %in% poorly_bootstrapped && !biased
}

choose_route <- function(statistic, curve, censoring, method) {
  if (curve$complete) return("none")
  if (censoring == "kaplan-meier" && !statistic$kaplan_meier) {
    stop(statistic$name, " has no Kaplan-Meier form")
  }
  if (censoring != "auto") return(censoring)
  safe <- c(
    has_the_form = statistic$kaplan_meier,
    lightly_censored = 3 * sum(!curve$sample$failed) <= curve$n,
    reaches_the_tail = !exceeds(sqrt(curve$n) * min(curve$level), 1),
    watched_from_new = all(curve$sample$entry == 0),
    not_exact = method != "exact",
    bootstrap_suits = method != "auto" || suits_bootstrap(statistic, curve)
  )
  if (all(safe)) "kaplan-meier" else "spacings"
}

choose_method <- function(statistic, curve, method) {
  if (method != "auto") return(method)
  if (curve$complete && !is.null(statistic$coefficients)) return("exact")
  if (curve$complete && curve$n > statistic$settled_from) return("asymptotic")
  if (curve$complete && curve$n > largest_simulated) stop("too many to simulate: choose a method")
  "simulation"
}

find_tails <- function(statistics, curve, method, n_resamples) {
  found <- lapply(statistics, function(statistic) {
    seen <- statistic$observe(curve)
    if (!all(is.finite(seen))) stop(statistic$name, " cannot be standardised on this sample")
    used <- choose_method(statistic, curve, method)
    tails <- switch(used,
      exact = exact_tails(statistic, curve, seen["class", "statistic"]),
      asymptotic = statistic$limit(curve, seen, n_resamples)
    )
    null_value <- rep(statistic$null(curve$n), 2)
    list(statistic = statistic, seen = seen, null_value = null_value, method = used, tails = tails)
  })
  waiting <- which(vapply(found, function(one) one$method == "simulation", NA))
  if (length(waiting) > 0) {
    tails <- resampled_tails(statistics[waiting], curve, n_resamples)
    for (k in seq_along(waiting)) found[[waiting[k]]]$tails <- tails[[k]]
  }
  found
}

report_test <- function(alternative, found, route, n, data_name) {
  statistic <- found$statistic
  tail <- pick_tail(found$tails, alternative, c(statistic$class, duals[[statistic$class]]))
  seen <- as.list(found$seen[tail$side, ])
  new_htest(
    paste(toupper(statistic$class), "test of exponentiality"), statistic$name, seen$statistic,
    seen$z, tail, found$tails, found$method, route, n, data_name,
    estimate = c("turning point" = c(seen$turning_point, statistic$turning_point)),
    null_value = found$null_value[[tail$side]], rate_ratios = found$rate_ratios
  )
}
