\name{exponentiality_test}
\alias{exponentiality_test}
\title{Test the Exponential Against Any Other Law}
\description{
Six omnibus statistics of the sample over its mean. Under censoring or late entry they are taken on
the spacings, as in \code{\link{ageing_test}}.
}
\usage{
exponentiality_test(time, event = NULL, statistic = "AndersonDarling",
                    alternative = "two.sided", method = c("simulation", "asymptotic"),
                    n_resamples = 9999, a = 1, ...)
}
\arguments{
  \item{time}{\timeArgument}
  \item{event}{\eventArgument}
  \item{statistic}{\code{"AndersonDarling"}, \code{"CramerVonMises"}, \code{"KolmogorovSmirnov"},
    \code{"BaringhausHenze"}, \code{"ResidualLifeCvM"} or \code{"CoxOakes"}.}
  \item{alternative}{Only \code{"CoxOakes"} has a direction: \code{"wear-out"} or
    \code{"early-failures"}.}
  \item{method}{Only \code{"CoxOakes"} has a normal limit.}
  \item{n_resamples}{\resamplesArgument}
  \item{a}{The rate of Baringhaus and Henze's exponential weight.}
  \item{...}{\sampleArguments}
}
\details{
Anderson-Darling and Cox-Oakes take logarithms, so for them any times of 0 are first spread evenly
below the smallest positive time.
}
\value{
An \code{htest}.
}
\examples{
set.seed(1)
exponentiality_test(rweibull(30, 2), n_resamples = 999)
}
\keyword{htest}
