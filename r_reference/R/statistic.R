# A statistic is a list:
#   class            the class of life distributions that it points to
#   observe(curve)   a matrix with rows "class" and "dual", and columns statistic and z
#                    (and turning_point), as a test of that tail reports them
#   scores(curve)    for each tail, the number that resamples are ranked by; larger is further out
#   limit(curve, seen, n_resamples)  the two asymptotic tail probabilities
#   null(n)          its centre under the exponential
#   weight(s)        its derivative in the cumulative hazard, where an exponential's survival is s
#   settled_from     the number of spacings above which method = "auto" takes the limit law
#   coefficients(n)  the c of sum(c D) / sum(D), if it has that form on complete data

duals <- c(
  ifr = "dfr", ifra = "dfra", nbu = "nwu", nbue = "nwue", dmrl = "imrl", hnbue = "hnwue",
  rimrl = "rdmrl", idmrl = "dimrl", "wear-out" = "early-failures"
)

# A statistic by name, with its parameters: `ageing_statistic("L1", alpha = 1.5, beta = 3.42)`.
# Without arguments, the names.
ageing_statistic <- function(name = NULL, ...) {
  makers <- c(
    kumazawa_statistics, N3 = kumazawa_n3, Kattumannil = kattumannil, trend_statistics,
    classical_statistics
  )
  if (is.null(name)) return(names(makers))
  if (!name %in% names(makers)) stop("no statistic is named ", name, "; see ageing_statistic()")
  c(list(name = name), makers[[name]](...))
}

# A statistic with a normal limit. `variance` is n times its variance, and `direction` is 1 if
# large values point to the class.
normal_statistic <- function(class, direction, value, null, weight = NULL,
                             variance = variance_from(weight), coefficients = NULL,
                             least_failures = 2, kaplan_meier = TRUE, settled_from = large_sample) {
  centre <- if (is.function(null)) null else function(n) null
  z <- function(curve, found = value(curve)) {
    direction * standardise(found - centre(curve$n), variance, curve)
  }
  list(
    class = class, direction = direction, null = centre, coefficients = coefficients,
    weight = weight, least_failures = least_failures, kaplan_meier = kaplan_meier,
    settled_from = settled_from,
    observe = function(curve) {
      found <- value(curve)
      both <- c(statistic = found, z = z(curve, found))
      rbind(class = both, dual = both)
    },
    scores = function(curve) c(1, -1) * if (curve$complete) direction * value(curve) else z(curve),
    limit = function(curve, seen, n_resamples) pnorm(c(-1, 1) * seen[, "z"])
  )
}

# A standard deviation below this, of something free of scale, is zero but for rounding error.
negligible <- 1e-13

standardise <- function(excess, variance, curve) {
  sigma <- sqrt(variance(curve))
  if (is.na(sigma) || sigma < negligible) excess * NaN else sqrt(curve$n) * excess / sigma
}

# The variance estimator for a weight that depends on the curve just before each failure.
variance_from <- function(a) function(curve) kumazawa_variance(curve, a(curve$before))
