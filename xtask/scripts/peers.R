# Times R's survival package on one workload, and a table in the working folder, and prints JSON.
library(survival)
workload <- commandArgs(TRUE)[1]
units <- read.csv(paste0(commandArgs(TRUE)[2], ".csv"))
with_errors <- function(model, names) c(coef(model)[names], sqrt(diag(vcov(model)))[names])

solve <- switch(workload,
  weibull = function() {
    model <- survreg(Surv(time, event) ~ 1, units)
    values <- c(1 / model$scale, exp(coef(model)))
    c(values, values * rev(sqrt(diag(vcov(model)))))
  },
  bootstrap = {
    set.seed(1)
    resamples <- replicate(1000, sample(nrow(units), replace = TRUE))
    shape <- function(rows) 1 / survreg(Surv(units$time[rows], units$event[rows]) ~ 1)$scale
    function() sd(apply(resamples, 2, shape))
  },
  lognormal = function() {
    model <- survreg(Surv(time, event) ~ 1, units, dist = "lognormal")
    c(coef(model), model$scale)
  },
  intervals = {
    units$lower[units$lower == 0] <- NA
    units$upper[is.infinite(units$upper)] <- NA
    seen <- Surv(units$lower, units$upper, type = "interval2")
    function() {
      model <- survreg(seen ~ 1)
      c(1 / model$scale, exp(coef(model)))
    }
  },
  regression = function() with_errors(survreg(Surv(time, event) ~ z1 + z2, units), c("z1", "z2")),
  cox = function() with_errors(coxph(Surv(time, event) ~ ., units), paste0("z", 1:5))
)

answer <- solve()
seconds <- replicate(7, {
  start <- Sys.time()
  solve()
  as.numeric(Sys.time() - start, units = "secs")
})
cat(sprintf('{"seconds": %g, "answer": [%s]}\n', median(seconds), toString(sprintf("%.17g", answer))))
