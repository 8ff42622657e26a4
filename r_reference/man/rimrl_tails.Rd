\name{rimrl_tails}
\alias{rimrl_tails}
\title{The Exact Null Law of Kattumannil's Statistic}
\description{
Both tails for exponential lifetimes, from Irwin and Hall's alternating sum in high precision.
}
\usage{
rimrl_tails(x, n)
}
\arguments{
  \item{x}{A value of the statistic, from -0.5 to 0.5.}
  \item{n}{The number of lifetimes, at least 2.}
}
\value{
\code{upper}, the chance of exceeding \code{x}, and \code{lower}, its complement.
}
\examples{
rimrl_tails(0.1, 20)
}
\keyword{distribution}
