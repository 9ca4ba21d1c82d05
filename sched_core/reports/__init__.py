"""Results for people: sentences, tables, the HTML report and the workbook."""
