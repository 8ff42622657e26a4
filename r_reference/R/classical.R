# Statistics defined on a complete sample. `value` takes the sorted times, `variance` the size.
# Their weights are given up to a positive factor and a multiple of u, which no z depends on.

complete_statistic <- function(class, value, null, variance, direction = 1, ...) {
  normal_statistic(
    class, direction, function(curve) value(curve$time), null,
    variance = function(curve) curve$n * variance(curve$n), kaplan_meier = FALSE, ...
  )
}

normalised_spacings <- function(x) rev(seq_along(x)) * diff(c(0, x))

# sum(c D) / sum(D)
spacings_statistic <- function(class, coefficients, variance, ...) {
  value <- function(x) sum(coefficients(length(x)) * normalised_spacings(x)) / sum(x)
  complete_statistic(class, value, 0, variance, coefficients = coefficients, ...)
}

# sum(w x) / sum(x), x_i being the sum over j <= i of D_j / (n - j + 1)
order_statistic <- function(class, multipliers, variance, ...) {
  value <- function(x) sum(multipliers(length(x)) * x) / sum(x)
  coefficients <- function(n) rev(cumsum(rev(multipliers(n))) / 1:n)
  complete_statistic(class, value, 0, variance, coefficients = coefficients, ...)
}

epstein_sum <- function(spacings) sum(cumsum(spacings)[-length(spacings)]) / sum(spacings)

epstein <- function() {
  complete_statistic(
    "ifr", function(x) epstein_sum(normalised_spacings(x)),
    null = function(n) (n - 1) / 2, variance = function(n) (n - 1) / 12,
    coefficients = function(n) n - 1:n, weight = function(u) -u^2
  )
}

klefsjo_ifr <- function() {
  coefficients <- function(n) {
    j <- 1:n
    ((n + 1)^3 * j - 3 * (n + 1)^2 * j^2 + 2 * (n + 1) * j^3) / 6
  }
  spacings_statistic(
    "ifr", coefficients, function(n) n^7 / 7560,
    weight = function(u) -u^2 * (1 - u) * (2 * u - 1), least_failures = 3
  )
}

klefsjo_ifra <- function() {
  coefficients <- function(n) {
    j <- 1:n
    (2 * j^3 - 3 * j^2 + j * (1 - 3 * n - 3 * n^2) + 2 * n + 3 * n^2 + n^3) / 6
  }
  weight <- function(u) -u * (2 * (1 - u)^3 - 3 * (1 - u))
  spacings_statistic("ifra", coefficients, function(n) n^5 / 210, weight = weight)
}

deshpande <- function(b = 0.44) {
  stopifnot(b > 0, b < 1)
  value <- function(x) {
    wins <- outer(x, b * x, exceeds)
    (sum(wins) - sum(diag(wins))) / (length(x) * (length(x) - 1))
  }
  # Hoeffding's projection: a unit with survival u wins as x_i or as x_j with these chances.
  projection <- function(u) (1 - u^(1 / b)) + u^b - 2 / (1 + b)
  limit <- integral_to(function(u) projection(u)^2, 1)
  weight <- function(u) u^(1 + b) * b - u^(1 + 1 / b)
  complete_statistic(
    "ifra", value, 1 / (1 + b), function(n) limit / n,
    weight = weight, settled_from = max(large_sample, 200 / min(b, 1 - b))
  )
}

kochar <- function() {
  multipliers <- function(n) {
    u <- 1:n / (n + 1)
    2 * (1 - u) * (1 - log(1 - u)) - 1
  }
  weight <- function(u) u^2 * (log(u) - 3 / 2)
  order_statistic("ifra", multipliers, function(n) 17 / (108 * n), weight = weight)
}

hollander_proschan_nbu <- function() {
  value <- function(x) {
    if (length(x) > most_pair_times && min(x) > 0 && needs_grouping(empirical_curve(x))) {
      pairs <- grouped_pairs(empirical_curve(x), identity)
      return(round((pairs[["all"]] * length(x) - pairs[["own"]]) * length(x)^2) / 2)
    }
    sums <- outer(x, x, "+")
    j <- row(sums)[lower.tri(sums)]
    sums <- sums[lower.tri(sums)]
    count <- 0
    for (i in seq_along(x)) {
      earlier <- sums[j < i]
      tied <- abs(x[i] - earlier) <= tie_tolerance * x[i]
      count <- count + sum(x[i] > earlier & !tied) + sum(tied) / 2
    }
    count
  }
  variance <- function(n) {
    1.5 * n * (n - 1) * (n - 2) * (5 * (n - 3) * (n - 4) / 2592 + 7 * (n - 3) / 432 + 1 / 48)
  }
  complete_statistic(
    "nbu", value, function(n) n * (n - 1) * (n - 2) / 8, variance,
    direction = -1, weight = function(u) u^2 * (2 * log(u) + 1), least_failures = 3
  )
}

hollander_proschan_dmrl <- function() {
  multipliers <- function(n) {
    i <- 1:n
    (4 * i^3 / 3 - 4 * n * i^2 + 3 * n^2 * i - n^3 / 2 + n^2 / 2 - i^2 / 2 + i / 6) / n^3
  }
  order_statistic(
    "dmrl", multipliers, function(n) 1 / (210 * n),
    weight = function(u) u^4 / 3 - u^2 / 2, least_failures = 3
  )
}

classical_statistics <- list(
  Epstein = epstein, KlefsjoIFR = klefsjo_ifr, KlefsjoIFRA = klefsjo_ifra, Deshpande = deshpande,
  Kochar = kochar, HollanderProschanNBU = hollander_proschan_nbu,
  HollanderProschanDMRL = hollander_proschan_dmrl
)
