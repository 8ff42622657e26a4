\name{replacement_age}
\alias{replacement_age}
\title{The Best Replacement Age}
\description{
The age that minimises the long-run cost per unit time, when a unit is replaced at failure or at
that age, and its replacement is as good as new.
}
\usage{
replacement_age(time, event = NULL, failure_cost, planned_cost,
                confidence_level = 0.95, n_resamples = 9999,
                model = c("kaplan-meier", "weibull", "hazard"),
                discount_rate = 0, ...)
}
\arguments{
  \item{time}{\timeArgument}
  \item{event}{\eventArgument}
  \item{failure_cost, planned_cost}{The cost of a replacement at failure, and the smaller cost of a
    planned one.}
  \item{confidence_level}{\levelArgument}
  \item{n_resamples}{\resamplesArgument}
  \item{model}{The survival curve that the costs are worked out on.}
  \item{discount_rate}{A cost at time \code{t} counts for \code{exp(-discount_rate * t)} of itself.}
  \item{...}{\sampleArguments}
}
\value{
A list with the cheapest \code{age}, its \code{cost_rate}, the \code{run_to_failure_rate}, the
share saved (\code{saving}) and a Bayesian bootstrap's \code{saving_interval}. Act on the age only
if \code{pays} is true: the minimum of a jagged curve flatters itself. Under the Weibull the
intervals, with one for the age (\code{age_interval}), span the likelihood-ratio region. By the
smoothed hazard they come from 1,000 draws of it, and there is no \code{pays}.
}
\examples{
set.seed(1)
best <- replacement_age(rweibull(40, 3), failure_cost = 10, planned_cost = 1, n_resamples = 199)
best[c("age", "saving", "saving_interval", "pays")]
}
\keyword{survival}
