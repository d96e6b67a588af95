package io.fracimp.io.write;

import io.fracimp.core.ReplicateScale;
import io.fracimp.core.Variable;
import io.fracimp.io.text.CsvText;
import io.fracimp.io.text.NumberText;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/**
 * The lines that open a release in R, Stata and SAS. Users' text appears only inside string
 * literals, never in a comment or a name.
 *
 * @param variables the released variables, under their columns' names
 * @param imputations the number of imputations in the long form, or else zero
 */
public record OpeningLines(
    String file,
    List<String> columns,
    List<Variable> variables,
    ReplicateScale scale,
    int imputations) {
  private static final int MAX_FACTOR_LEVELS = 200;
  private static final String WHERE = "Run this in the folder that holds the release.";

  /** Returns the R script. It leaves {@code design}, or {@code imputations} for the long form. */
  public String rScript() {
    UnaryOperator<String> stored = isParquet() ? text -> text : CsvText::guard;
    List<Variable> categorical = variables.stream().filter(Variable::isCategorical).toList();
    List<String> lines = new ArrayList<>(List.of("# " + WHERE));
    if (isParquet()) {
      lines.add("d <- as.data.frame(arrow::read_parquet(" + r(file) + "))");
    } else {
      boolean naIsLevel = categorical.stream().anyMatch(each -> each.levels().contains("NA"));
      lines.add(
          "d <- read.csv("
              + r(file)
              + ", check.names = FALSE, encoding = \"UTF-8\", na.strings = "
              + (naIsLevel ? "\"\"" : "c(\"\", \"NA\")")
              + (categorical.isEmpty() ? ")" : ","));
      if (!categorical.isEmpty()) {
        lines.add(
            "  colClasses = replace(rep(NA, "
                + columns.size()
                + "), "
                + vector(
                    categorical.stream()
                        .map(each -> Integer.toString(position(each.name())))
                        .toList())
                + ", \"character\"))");
      }
    }
    for (String name : columns) {
      if (!stored.apply(name).equals(name)) {
        lines.add("names(d)[" + position(name) + "] <- " + r(name));
      }
    }
    for (Variable variable : categorical) {
      List<String> levels = variable.levels();
      if (!levels.isEmpty() && levels.size() <= MAX_FACTOR_LEVELS) {
        String column = "d[[" + r(variable.name()) + "]]";
        List<String> found = levels.stream().map(stored).toList();
        lines.add(
            column
                + " <- factor("
                + (levels.contains("")
                    ? "replace(" + column + ", is.na(" + column + "), \"\")"
                    : column)
                + ", levels = "
                + strings(found)
                + (found.equals(levels) ? "" : ", labels = " + strings(levels))
                + ")");
      }
    }
    if (imputations > 0) {
      lines.add("imputations <- mice::as.mids(d)");
    } else {
      lines.add(
          "design <- survey::svrepdesign(data = d, weights = ~fi_weight, repweights ="
              + " \"^fi_rep[0-9]+$\",");
      lines.add(
          "  type = \"other\", combined.weights = TRUE, mse = "
              + (scale.aroundEstimate() ? "TRUE" : "FALSE")
              + ", scale = "
              + NumberText.write(scale.scale())
              + ",");
      lines.add(
          "  rscales = "
              + (isEven()
                  ? "rep(" + NumberText.write(scale.rscales().get(0)) + ", " + scale.count() + ")"
                  : vector(scale.rscales().stream().map(NumberText::write).toList()))
              + ")");
      lines.add(
          "design$degf <- "
              + (Double.isFinite(scale.degreesOfFreedom())
                  ? NumberText.write(scale.degreesOfFreedom())
                  : "Inf"));
    }
    return String.join("\n", lines) + "\n";
  }

  /** Returns the Stata do-file. */
  public String stata() {
    List<String> lines = new ArrayList<>(List.of("* " + WHERE));
    if (!isPlain()) {
      lines.add("* " + convertFirst());
    }
    // Stata expands $ and ` inside quotes, so such characters are given by number.
    lines.add(
        "local file = \""
            + csvName()
                .codePoints()
                .mapToObj(
                    c ->
                        "$`'\"\\".indexOf(c) >= 0 || c < ' '
                            ? "\" + char(" + c + ") + \""
                            : Character.toString(c))
                .collect(Collectors.joining())
            + "\"");
    lines.add(
        "import delimited using `\"`macval(file)'\"', varnames(1) case(preserve) asdouble"
            + " encoding(utf-8) bindquote(strict) clear");
    if (imputations > 0) {
      lines.add("unab names : _all");
      lines.add("rename (`: word 1 of `names'' `: word 2 of `names'') (fi_imp fi_unit)");
      lines.add("* Name the imputed variables in imputed(), once those with labels are encoded.");
      lines.add("mi import flong, m(fi_imp) id(fi_unit) clear");
    } else {
      lines.add(
          "svyset [pweight = fi_weight], vce(jackknife) jkrweight(fi_rep1-fi_rep"
              + scale.count()
              + ", multiplier("
              + multipliers(" ///\n  ")
              + "))"
              + (scale.aroundEstimate() ? " mse" : "")
              + (Double.isFinite(scale.degreesOfFreedom()) ? " dof(" + wholeDegrees() + ")" : ""));
    }
    return String.join("\n", lines) + "\n";
  }

  /** Returns the SAS program. */
  public String sas() {
    List<String> lines = new ArrayList<>(List.of("/* " + WHERE + " */"));
    if (!isPlain()) {
      lines.add("/* " + convertFirst() + " */");
    }
    // SAS expands no macro between single quotes.
    lines.add(
        "filename release '" + csvName().replace("'", "''") + "' encoding='utf-8' lrecl=1000000;");
    lines.add("options validvarname=any;");
    lines.add("proc import datafile=release out=release dbms=csv replace; guessingrows=max; run;");
    if (imputations > 0) {
      lines.add(
          "/* Analyse by _Imputation_, with weight fi_weight, and pool with proc mianalyze. */");
      lines.add(
          "data release; set release(rename=('.imp'n=_Imputation_)); where _Imputation_ > 0; run;");
    } else {
      if (!scale.aroundEstimate()) {
        lines.add(
            "/* SAS centres the replicates on the estimate, and this release on their mean. */");
      }
      lines.add("proc surveymeans data=release varmethod=jackknife;");
      lines.add("  weight fi_weight;");
      lines.add(
          "  repweights fi_rep1-fi_rep"
              + scale.count()
              + " / jkcoefs="
              + multipliers("\n  ")
              + (Double.isFinite(scale.degreesOfFreedom()) ? " df=" + wholeDegrees() : "")
              + ";");
      lines.add("  var _numeric_; /* Name your variables here. */");
      lines.add("run;");
    }
    return String.join("\n", lines) + "\n";
  }

  private boolean isPlain() {
    return csvName().equals(file);
  }

  private boolean isParquet() {
    return !isPlain() && !file.toLowerCase(Locale.ROOT).endsWith(".gz");
  }

  private String csvName() {
    return file.replaceFirst("(?i)\\.gz$", "").replaceFirst("(?i)\\.(?!csv$)[^.]*$", ".csv");
  }

  private String convertFirst() {
    return isParquet()
        ? "First write the release as CSV, under the name below."
        : "First unpack the release with gunzip.";
  }

  private int position(String column) {
    return columns.indexOf(column) + 1;
  }

  private boolean isEven() {
    return scale.rscales().stream().distinct().count() == 1;
  }

  private long wholeDegrees() {
    return Math.max(1, (long) scale.degreesOfFreedom());
  }

  /** Returns each replicate's whole factor, which both programs take as a jackknife's. */
  private String multipliers(String lineBreak) {
    return joined(
        scale.rscales().stream()
            .limit(isEven() ? 1 : scale.count())
            .map(each -> NumberText.write(scale.scale() * each))
            .toList(),
        " ",
        lineBreak);
  }

  private static String strings(List<String> texts) {
    return vector(texts.stream().map(OpeningLines::r).toList());
  }

  private static String vector(List<String> items) {
    return "c(" + joined(items, ", ", ",\n  ") + ")";
  }

  private static String joined(List<String> items, String separator, String lineBreak) {
    StringBuilder text = new StringBuilder();
    int lineStart = 0;
    for (String item : items) {
      if (text.length() - lineStart > 80) {
        lineStart = text.append(lineBreak).length();
      } else if (text.length() > 0) {
        text.append(separator);
      }
      text.append(item);
    }
    return text.toString();
  }

  /** Returns an R string in ASCII, which means the same in every locale. */
  private static String r(String text) {
    return text.codePoints()
        .mapToObj(
            c ->
                c == '"' || c == '\\'
                    ? "\\" + (char) c
                    : c >= ' ' && c < 127
                        ? Character.toString(c)
                        : "\\U{" + Integer.toHexString(c == 0 ? 0xfffd : c) + "}")
        .collect(Collectors.joining("", "\"", "\""));
  }
}
