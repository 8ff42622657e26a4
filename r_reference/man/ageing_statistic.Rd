\name{ageing_statistic}
\alias{ageing_statistic}
\title{A Statistic With Its Parameters}
\description{
Builds a statistic for \code{\link{ageing_test}}. K1 to Q3 are from Kumazawa (1990).
}
\usage{
ageing_statistic(name = NULL, ...)
}
\arguments{
  \item{name}{One of the names below.}
  \item{...}{Its parameters. The \code{alpha} or \code{rho} of L1, L2, M1, N1, N2 and P1 is the
    exponent of a power weight, or a vectorised function.}
}
\details{
\tabular{ll}{
  \bold{Class} \tab \bold{Statistics, with their default parameters} \cr
  IFR \tab \code{K1}, \code{Epstein}, \code{KlefsjoIFR} \cr
  IFRA \tab \code{L1(alpha = 1, beta = 1.95)}, \code{L2(rho = 0)}, \code{KlefsjoIFRA},
    \code{Kochar}, \code{Deshpande(b = 0.44)} \cr
  NBU \tab \code{M1(alpha = 1)}, \code{HollanderProschanNBU} \cr
  NBUE \tab \code{N1(alpha = 0)}, \code{N2(alpha = 1)}, \code{N3} \cr
  DMRL \tab \code{P1(alpha = 1)}, \code{P2(alpha = 1, beta = 1)}, \code{HollanderProschanDMRL} \cr
  HNBUE \tab \code{Q1(k = 3)}, \code{Q2(k = 3)}, \code{Q3(alpha = 1)} \cr
  RIMRL \tab \code{Kattumannil} \cr
  IDMRL \tab \code{NaLee}, \code{GuessHollanderProschan}; each searches for a \code{turning_point}
    unless given one
}
}
\value{
A list that \code{ageing_test} takes. Without a name, all the names.
}
\examples{
ageing_statistic()
l1 <- ageing_statistic("L1", alpha = 1.5, beta = 3.42)
ageing_test(survival::veteran$time, survival::veteran$status, l1, method = "asymptotic")
}
\keyword{htest}
