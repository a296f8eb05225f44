package io.sluicekv.bench.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;

/** A line or bar chart for an {@link HtmlReport}. A value that is not finite leaves a gap. */
public final class Chart {
  private final String title;
  private final ObjectNode data = JsonNodeFactory.instance.objectNode();
  private final ArrayNode series = data.putArray("series");

  private Chart(String type, String title, String xLabel, String yLabel) {
    this.title = title;
    data.put("type", type).put("xLabel", xLabel).put("yLabel", yLabel);
  }

  /** Lines over a numeric x axis; add them with {@link #series(String, double[], double[])}. */
  public static Chart lines(String title, String xLabel, String yLabel) {
    return new Chart("line", title, xLabel, yLabel);
  }

  /** Lines over evenly spaced labels; add them with {@link #series(String, double...)}. */
  public static Chart lines(String title, String xLabel, String yLabel, List<String> categories) {
    return lines(title, xLabel, yLabel).withCategories(categories);
  }

  /** A group of bars for each category; add them with {@link #series(String, double...)}. */
  public static Chart bars(String title, String xLabel, String yLabel, List<String> categories) {
    return new Chart("bar", title, xLabel, yLabel).withCategories(categories);
  }

  /** Adds a series with one value for each category. */
  public Chart series(String name, double... values) {
    requireLength(name, values, data.path("categories").size());
    ArrayNode points = newSeries(name);
    for (double value : values) {
      add(points, value);
    }
    return this;
  }

  /** Adds a series of points to a chart with a numeric x axis. */
  public Chart series(String name, double[] x, double[] y) {
    if (data.has("categories")) {
      throw new IllegalStateException("chart '" + title + "' has categories, not a numeric x axis");
    }
    requireLength(name, y, x.length);
    ArrayNode points = newSeries(name);
    for (int i = 0; i < x.length; i++) {
      ArrayNode point = points.addArray();
      add(point, x[i]);
      add(point, y[i]);
    }
    return this;
  }

  /** Makes the y axis logarithmic; values at or below zero leave a gap. */
  public Chart logY() {
    data.put("logY", true);
    return this;
  }

  /** Piles the series on top of each other. */
  public Chart stacked() {
    data.put("stacked", true);
    return this;
  }

  String title() {
    return title;
  }

  String toJson() {
    return data.toString();
  }

  private Chart withCategories(List<String> categories) {
    categories.forEach(data.putArray("categories")::add);
    return this;
  }

  private ArrayNode newSeries(String name) {
    return series.addObject().put("name", name).putArray("data");
  }

  private static void add(ArrayNode array, double value) {
    if (Double.isFinite(value)) {
      array.add(value);
    } else {
      array.addNull();
    }
  }

  private static void requireLength(String name, double[] values, int expected) {
    if (values.length != expected) {
      throw new IllegalArgumentException(
          "series '" + name + "' has " + values.length + " values, expected " + expected);
    }
  }
}
