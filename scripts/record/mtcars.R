# Records R's own mtcars, the twin of a sample of Microsoft's XDF. Run from the top folder: Rscript scripts/record/mtcars.R
columns <- c(as.list(mtcars), list(.rxRowNames = rownames(mtcars)))
writeLines(jsonlite::toJSON(columns, digits = NA), "tests/reference/fixtures/mtcars.json")
