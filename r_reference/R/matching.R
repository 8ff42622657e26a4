# Two censored samples, brought to one scale at a stage of life that both have reached.

# The mean of the survival curve up to an age. It falls with age, and is free of scale.
stage_at <- function(curve, age) area_of(curve, to = age) / age

# The age at a stage, or NA if the curve is past that stage from the start.
age_at_stage <- function(curve, stage, reach) {
  if (stage_at(curve, reach) >= stage * (1 - 1e-12)) return(reach)
  first <- min(curve$to[curve$to > 0])
  if (stage_at(curve, first) <= stage) return(NA)
  uniroot(function(age) stage_at(curve, age) - stage, c(first, reach), tol = 1e-16 * first)$root
}

in_units_of <- function(sample, unit) replace(sample, "time", list(sample$time / unit))

# The samples divided by their cuts, with the tilt and the z that they give, and its slack.
match_scales <- function(samples) {
  curves <- lapply(samples, kaplan_meier_curve)
  reaches <- vapply(samples, reach_of, 0)
  stage <- max(mapply(stage_at, curves, reaches))
  cuts <- mapply(age_at_stage, curves, stage, reaches)
  if (anyNA(cuts)) return(NULL)
  matched <- Map(in_units_of, samples, cuts)
  parts <- vapply(matched, function(sample) {
    curve <- kaplan_meier_curve(sample, 1)
    c(
      n = curve$n, moment = tail_integrals(curve, function(t) t^2 / 2)[1],
      left = curve$level[sum(curve$time < 1) + 1], failures = sum(curve$time > 0 & curve$time < 1),
      variance = kumazawa_variance(curve, tail_integrals(curve)[-1]) / curve$n
    )
  }, numeric(5))
  if (any(parts["failures", ] == 0)) return(NULL)
  mean_of <- function(name) weighted.mean(parts[name, ], parts["n", ])
  left <- mean_of("left")
  tilt <- left * (2 * mean_of("moment") / stage - 1) / (stage^2 * (left - stage))
  z_of <- function(pair) compare_samples(pair, NULL, "scaled", 1, tilt)[["z"]]
  z <- z_of(matched)
  earlier <- stage + sqrt(sum(parts["variance", ])) * left / stage
  moved <- vapply(1:2, function(k) {
    cut <- age_at_stage(curves[[k]], earlier, reaches[k])
    if (is.na(cut)) z else z_of(replace(matched, k, list(in_units_of(samples[[k]], cut))))
  }, 0)
  list(samples = matched, tilt = tilt, z = z, slack = max(0, sign(z) * (z - moved), na.rm = TRUE))
}

# How far z moves if the failures that were spread over a grid's cells truly came a little later.
grid_slack <- function(samples, z, step) {
  later <- lapply(samples, function(sample) {
    replace(sample, "time", list(sqrt(sample$time^2 + step^2 / 3)))
  })
  moved <- match_scales(later)$z
  if (isTRUE(is.finite(moved))) abs(moved - z) else abs(z)
}
