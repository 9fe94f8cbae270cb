# Records R's merge and order for api-r-style/steps/steps.r.test.ts.
# Run from the project's root: LC_ALL=C.UTF-8 Rscript scripts/record/data-steps.R
library(jsonlite)
set.seed(66)

draw <- function(n, levels, words) {
  data.frame(
    k = sample(c(1:4, NA), n, TRUE), x = sample(c(-1.5, 0, 2.25, Inf, NA), n, TRUE),
    f = factor(sample(c(levels[-1], NA), n, TRUE), levels), s = sample(c(words, NA), n, TRUE),
    d = as.Date("2020-02-28") + sample(c(0:2, NA), n, TRUE), b = sample(c(TRUE, FALSE, NA), n, TRUE), id = seq_len(n)
  )
}
left <- draw(24, c("unused", "mid", "low", "high"), c("pear", "Apple", "apple", "Zed", "fig"))
right <- draw(14, c("spare", "top", "high", "mid"), c("apple", "fig", "Kiwi"))
right$k <- right$k + 1

describe <- function(value) {
  values <- if (is.factor(value)) as.character(value) else as.vector(unclass(value))
  if (is.double(values)) values <- ifelse(is.na(values), NA, sprintf("%.17g", values))
  c(list(class = class(value)[1], values = I(values)), if (is.factor(value)) list(levels = I(levels(value))))
}

merged <- function(by, type) {
  columns <- unique(c(by, "id", "b"))
  result <- merge(left[columns], right[columns], by = by, all.x = type %in% c("left", "full"), all.y = type %in% c("right", "full"), suffixes = c(".1", ".2"))
  # merge leaves the order within a key open. RevoScaleR's is by key, with missing first.
  keys <- lapply(result[by], function(key) {
    if (is.factor(key)) list(match(key, union(levels(left$f), levels(right$f)))) else if (is.character(key)) list(tolower(key), key) else list(key)
  })
  rows <- do.call(order, c(unname(unlist(keys, recursive = FALSE)), list(result$id.1, result$id.2, na.last = FALSE, method = "radix")))
  list(matchVars = I(by), type = type, columns = I(columns), result = lapply(result[rows, ], describe))
}
merges <- list()
for (by in list("k", "x", "f", "s", "d", c("k", "f"), c("s", "b"))) {
  for (type in c("inner", "left", "right", "full")) merges <- c(merges, list(merged(by, type)))
}

sorted <- function(by, decreasing = FALSE, missingsLow = TRUE, caseSensitive = FALSE) {
  keys <- lapply(left[by], function(key) if (is.character(key) && !caseSensitive) tolower(key) else key)
  down <- rep_len(decreasing, length(by))
  rows <- seq_len(nrow(left))
  # na.last is one flag for all keys, so sort by each in turn, last first.
  for (at in rev(seq_along(by))) rows <- rows[order(keys[[at]][rows], decreasing = down[at], na.last = missingsLow == down[at], method = "radix")]
  key <- do.call(paste, keys)[rows]
  list(
    options = list(sortByVars = I(by), decreasing = I(down), missingsLow = missingsLow, caseSensitive = caseSensitive),
    ids = rows, firstIds = I(rows[!duplicated(key)]), counts = I(as.vector(table(factor(key, unique(key)))))
  )
}
sorts <- list(
  sorted("k"), sorted("k", TRUE), sorted("x", missingsLow = FALSE), sorted("x", TRUE, FALSE), sorted("f"), sorted("f", TRUE),
  sorted("s"), sorted("s", caseSensitive = TRUE), sorted("s", TRUE), sorted("d"), sorted("b"), sorted(c("f", "x")),
  sorted(c("b", "s", "k"), c(TRUE, FALSE, TRUE)), sorted(c("d", "f"), c(FALSE, TRUE), FALSE)
)
recorded <- list(
  r = R.version.string, left = lapply(left, describe), right = lapply(right, describe), merges = merges, sorts = sorts,
  union = lapply(rbind(left, right), describe)
)
writeLines(toJSON(recorded, auto_unbox = TRUE, na = "null"), "api-r-style/steps/fixtures/steps.json")
