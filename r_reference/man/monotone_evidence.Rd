\name{monotone_evidence}
\alias{monotone_evidence}
\alias{hazard_shape}
\alias{score_evidence}
\title{The Evidence Behind a Verdict}
\description{
\code{monotone_evidence} runs the default statistics of the seven monotone classes, two-sided, on
the spacings, and adjusts them as Westfall and Young (1993) do. \code{score_evidence} gives the
same seven rows for intervals, rounded times and covariates, by the joint normal limit of their
scores. \code{hazard_shape} looks for opposite trends on the two sides of a split, in data of any kind.
}
\usage{
monotone_evidence(time, event = NULL, n_resamples = 9999, ...)

hazard_shape(time, event = NULL, n_resamples = 9999, ...)

score_evidence(time, event = NULL, n_resamples = 9999, ...)
}
\arguments{
  \item{time}{\timeArgument}
  \item{event}{\eventArgument}
  \item{n_resamples}{\resamplesArgument}
  \item{...}{\sampleArguments}
}
\value{
A data frame with a row for each test, or for each of a bathtub and an upside-down bathtub. A row
counts as evidence if its \code{adjusted} p-value is at most the level.
}
\examples{
set.seed(1)
hours <- rweibull(25, 2)
monotone_evidence(hours, n_resamples = 99)
hazard_shape(hours, n_resamples = 99)
score_evidence(ceiling(4 * rweibull(2000, 1.1)), resolution = 1, n_resamples = 99)
}
\keyword{htest}
