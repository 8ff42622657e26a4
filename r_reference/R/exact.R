# The product formula of Box (1954), as in Kattumannil's Theorem 2.1, in whole numbers of any size.

# P(R > x) and P(R <= x) for R = sum(c E) / sum(E), with E independent exponentials.
product_formula_tails <- function(coefficients, x) {
  n <- length(coefficients)
  gaps <- coefficients - x
  # The formula needs distinct coefficients. Adding 1 ... n below the last of 64 binary digits
  # parts equal ones, and moves each by less than its own rounding error.
  whole <- gmp::as.bigz(round(gaps / max(abs(gaps)) * 2^64)) * (2 * n) + seq_len(n)
  # Each term is cut after 1,200 binary places, which is beyond the smallest double.
  one <- gmp::as.bigz(2)^1200
  upper <- gmp::as.bigz(0)
  for (i in which(whole > 0)) {
    own <- whole[i]
    differences <- own - whole + as.integer(seq_len(n) == i)
    upper <- upper + (one * own^(n - 1)) %/% prod(differences)
  }
  pmin(pmax(as.numeric(gmp::as.bigq(c(upper, one - upper), one)), 0), 1)
}

exact_tails <- function(statistic, curve, value) {
  if (is.null(statistic$coefficients) || !curve$complete) {
    stop(statistic$name, " has no exact p-value on this route")
  }
  tails <- product_formula_tails(statistic$coefficients(curve$n), value)
  if (statistic$direction > 0) tails else rev(tails)
}
