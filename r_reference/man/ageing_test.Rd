\name{ageing_test}
\alias{ageing_test}
\alias{ageing_tests}
\title{Test a Constant Hazard Against a Class of Ageing Lifetimes}
\description{
\code{ageing_test} runs one test. \code{ageing_tests} runs several on one curve and one set of
resamples.
}
\usage{
ageing_test(time, event = NULL, statistic = "N2", alternative = "class", ...)

ageing_tests(time, event = NULL, statistics = ageing_statistic(),
             alternatives = "class",
             method = c("auto", "exact", "simulation", "asymptotic"),
             censoring = c("auto", "kaplan-meier", "spacings"),
             n_resamples = 9999, ...)
}
\arguments{
  \item{time}{\timeArgument}
  \item{event}{\eventArgument}
  \item{statistic, statistics}{A name or a result of \code{\link{ageing_statistic}}; a list of them.}
  \item{alternative, alternatives}{\code{"class"}, \code{"dual"}, either by name (such as
    \code{"nwue"}), or \code{"two.sided"}; a vector of them.}
  \item{method}{How the p-value is found. \code{"auto"} is exact where the statistic is linear in
    the spacings, and otherwise simulates, or takes the limit law in large samples.}
  \item{censoring}{\code{"kaplan-meier"} puts that curve into the statistic, which is safe only if
    follow-up reaches the tail. \code{"spacings"} tests the total time on test between failures as a
    complete sample (Barlow and Proschan, 1969). \code{"auto"} takes the first where it is safe.}
  \item{n_resamples}{\resamplesArgument}
  \item{...}{\sampleArguments \code{ageing_test} also takes \code{method}, \code{censoring} and
    \code{n_resamples}.}
}
\details{
Intervals, covariates, and rounded times with \code{method} and \code{censoring} left alone, take the
score route: the statistic's weight gives a function \eqn{w} of the total time on test, and the test
is of \eqn{\theta = 0} in the hazard \eqn{\exp(b + \theta w)}{exp(b + theta w)}. Its p-value is the
normal limit's, where the Python package bootstraps small samples. With covariates and exact times,
\code{method = "simulation"} bootstraps here too, and the result holds the \code{rate_ratios}.
}
\value{
An \code{htest}, which also holds \code{z} (positive towards the class), \code{null_value}, and the
\code{p_method} and \code{censoring} that were used. \code{ageing_tests} gives a list of them: each
alternative of the first statistic, then of the second, and so on.
}
\examples{
lung <- with(survival::lung, survival::Surv(time, status))
ageing_test(lung, statistic = "Q1", censoring = "spacings")

hours <- c(0.31, 0.77, 1.19, 1.43, 2.03, 2.57, 2.89, 3.71, 4.27, 5.93, 7.01, 9.67)
# Failures found at inspections
found <- survival::Surv(c(0, 1, 2, 4, 4), c(1, 2, 4, 8, NA), type = "interval2")
ageing_test(found, weights = c(4, 9, 30, 51, 12))

tests <- ageing_tests(hours, statistics = c("K1", "Epstein"), alternatives = "two.sided")
sapply(tests, function(test) test$p.value)
}
\keyword{htest}
\keyword{survival}
