\name{weibull_fit}
\alias{weibull_fit}
\title{Fit a Weibull}
\description{
Maximum likelihood, with likelihood-ratio intervals, for exact, censored and inspected lifetimes.
}
\usage{
weibull_fit(time, event = NULL, confidence_level = 0.95, share = 0.1, ...)
}
\arguments{
  \item{time}{\timeArgument}
  \item{event}{\eventArgument}
  \item{confidence_level}{\levelArgument}
  \item{share}{The share that has failed at \code{life}; 0.1 gives the B10 life.}
  \item{...}{\sampleArguments}
}
\value{
A list with \code{shape}, \code{scale} and \code{life}, each with its interval (such as
\code{shape_interval}). With covariates they describe the average unit, and \code{hazard_ratios} has
Wald's intervals. From 10 failures on, \code{fit_pvalue} tests the Weibull against bends in its log
hazard.
}
\examples{
weibull_fit(survival::veteran$time, survival::veteran$status)[c("shape", "shape_interval")]
}
\keyword{survival}
