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
  \item{\code{resolution}, \code{rounding}}{The step that times were rounded to, and \code{"up"},
    \code{"nearest"} or \code{"down"}.}
}
Missing values are refused, and doubtful input gives no warning. At equal times, failures come
before censorings. Times within 1e-11 of each other, relatively, are tied.
}
\keyword{package}
