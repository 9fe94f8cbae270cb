# Records R's value of each expression in r-expressions.txt, and lm's fits of formulas that hold expressions, for
# api-r-style/transforms/expressions.r.test.ts.
# Run from the project's root: LC_ALL=C.UTF-8 TZ=UTC Rscript scripts/record/r-expressions.R
library(jsonlite)
icuSetCollate(locale = "en_US")
stopifnot("a" < "B", Sys.getenv("TZ") == "UTC")

d <- data.frame(
  x = c(1.5, -2.5, 0, NA, NaN, Inf, -Inf, 2.5, 0.5, -1, 1, 7.25),
  y = c(2, 2, 0, 0, 1, -3, 3, Inf, -Inf, 0.5, NA, -2),
  p = c(0.15, 0.25, 0.35, 1, 2.675, 0.125, 1.005, 2.5, 0.3, 0.00012, 1.45, 0.999),
  i = c(1L, -7L, 0L, NA, 3L, 7L, 2L, -1L, 3L, 10L, 5L, 0L),
  j = c(2L, 2L, 0L, 1L, NA, -2L, 3L, 3L, 1L, 4L, 12L, 2L),
  big = c(2147483647L, -2147483647L, 100000L, NA, 1073741824L, 1L, 0L, 999L, 1000L, 123456L, -5L, 46341L),
  b = c(TRUE, FALSE, NA, TRUE, FALSE, NA, TRUE, FALSE, TRUE, TRUE, FALSE, NA),
  s = c("a", "B", "b", NA, "", "A", "é", "a", "low", "Z", "10", "9"),
  t = c("apple pie", "Banana", "a.b", NA, "", "ÉCOLE été", "route 66", "a", "straße", "x'y", "日本語です", "aaa"),
  n = c("1", " 2.5 ", "1e3", NA, "", "abc", "-7.9", "0x1F", "Inf", "NA", "1_000", ".5"),
  l = c("TRUE", "true", "T", "True", "FALSE", "false", "F", "yes", "1", NA, "t", ""),
  f = factor(c("mid", "low", "high", NA, "low", "mid", "mid", "high", "low", "low", "high", "mid"), c("mid", "none", "low", "high")),
  d = as.Date(c(15399, 0, -1, NA, 10957, 18262, 11016, 19722, -25567, 12345, 16435, 365), origin = "1970-01-01"),
  tm = as.POSIXct(c(1330500000, 0, -1, NA, 946684800, 1577880000.5, 43200, 1.7e9, 1e9, 86399, 1.2e9, 3600), origin = "1970-01-01"),
  ds = c("2012-02-29", "2013-02-29", "1999-1-5", NA, "", "2020-05-17 10:11:12", "soon", "2001-13-01", "1970-01-01 00:01", "2000-12-31x", "1900-01-01", "2024-07-04 23:59"),
  us = c("2/29/2012", "12/31/1999", "1/5/1970", NA, "", "13/1/2000", "07/04/2024", "1-5-2000", "3/3/2003 noon", "10/10/2010", "6/31/2001", "1/1/1900")
)

describe <- function(value) {
  values <- if (is.factor(value)) as.character(value) else as.vector(unclass(value))
  if (is.double(values)) values <- ifelse(is.na(values) & !is.nan(values), NA, sprintf("%.17g", values))
  c(list(class = class(value)[1], values = I(values)), if (is.factor(value)) list(levels = I(levels(value))))
}
lines <- grep("^#", readLines("scripts/record/r-expressions.txt", encoding = "UTF-8"), value = TRUE, invert = TRUE)
cases <- lapply(lines, function(text) c(list(text = text), describe(suppressWarnings(eval(str2lang(text), d)))))

set.seed(6)
m <- data.frame(x = round(runif(80, 1, 60), 3), z = round(rnorm(80), 3), k = sample(c(2L, 10L, 5L), 80, TRUE), g = sample(c("u", "w", "V"), 80, TRUE))
m$y <- round(exp(1 + m$x / 40 + m$z / 5 + m$k / 20 + rnorm(80, sd = 0.2)), 3)
m$z[c(5, 17)] <- NA
F <- function(x) factor(floor(x))
N <- as.integer
fit <- function(formula, subset = NULL) {
  model <- suppressWarnings(do.call(lm, list(as.formula(formula), m, subset = if (!is.null(subset)) str2lang(subset))))
  table <- summary(model)$coefficients
  c(
    list(formula = formula, terms = I(rownames(table)), estimates = I(unname(table[, 1])), stdErrors = I(unname(table[, 2])), rows = nobs(model)),
    if (!is.null(subset)) list(rowSelection = subset)
  )
}
fits <- list(
  fit("y ~ log(x)"), fit("log(y) ~ x + I(x^2)"), fit("y ~ factor(k)"), fit("y ~ F(x/10) + z"), fit("y ~ factor(g) * sqrt(x)"),
  fit("y/2 ~ I(x*z) + log(x+1, base=2)"), fit("y > 8 ~ x"), fit("y ~ log(z)"), fit("y ~ I(x > 30) + I(k %% 2 == 0)"),
  fit("y ~ cut(x, c(0, 20, 40, 60))"), fit("y ~ scale(x) + I(z - mean(z, na.rm = TRUE))"), fit("sqrt(y) ~ N(factor(k)):x"),
  fit("log(y) ~ . - g"), fit("y ~ relevel(factor(g), ref = 'w') + pmin(x, 30)"), fit("y ~ x + I(x^2) + I(x ^ 3) - I(x^3)"),
  fit("y ~ I(x - mean(x)) + factor(k)", "z > -0.5 & x < 55")
)
recorded <- list(r = R.version.string, data = lapply(d, describe), cases = cases, modelData = as.list(m), fits = fits)
writeLines(toJSON(recorded, auto_unbox = TRUE, digits = I(15), na = "null"), "api-r-style/transforms/fixtures/expressions.json")
