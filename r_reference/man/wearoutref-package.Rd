\name{wearoutref-package}
\alias{wearoutref-package}
\alias{wearoutref}
\docType{package}
\title{Tests of Whether Lifetimes Age, in Plain R}
\description{
The independent reference for the Python package \pkg{wearout}, written from the mathematics
without the Python source in view. It needs no Python. It follows the definitions literally, so it
is slow: a resample takes milliseconds, and an exact p-value takes seconds at 1,000 units.
Start with \code{\link{ageing_test}}.
}
\section{Data}{
Beside \code{time} and \code{event}, functions take these through their dots.
\describe{
  \item{\code{entry}}{The age at which each unit came under observation. It is at risk after that
    age, up to and including its time.}
  \item{\code{weights}}{The whole number of units in each row.}
  \item{\code{resolution}}{The step that times were rounded to. \strong{Without it, times are taken
    as exact}: unlike the Python package, this one never guesses a grid, and ties from rounding
    imitate ageing.}
  \item{\code{rounding}}{\code{"up"}, \code{"nearest"} or \code{"down"}. The prefix \code{"all-"}
    says that the ages of running units were rounded too, and \code{"failures-"} that they are
    exact. Of the readings left open, the tests, shapes and stretches report the weakest, and the
    estimates the likeliest.}
  \item{\code{covariates}}{A data frame of numbers and labels that multiply a unit's hazard. They
    must not be collinear, and every level must have a failure.}
}
Covariates, and \code{Surv} objects of type left or interval, are taken by \code{\link{ageing_test}},
\code{\link{score_evidence}}, \code{\link{hazard_shape}}, \code{\link{hazard_stretches}} and its
relatives, \code{\link{weibull_fit}}, \code{\link{hazard}} and the Weibull
\code{\link{replacement_age}}; intervals by \code{\link{exponential_fit}} too.

Missing values are refused, and doubtful input gives no warning. At equal times, failures come
before censorings. Times within 1e-11 of each other, relatively, are tied.
}
\keyword{package}
