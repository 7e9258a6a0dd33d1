package dev.millrace.internal.insight.report;

import com.google.common.html.HtmlEscapers;
import dev.millrace.internal.insight.quality.Figures;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Markup. Any other value that goes into it is text, and is escaped. */
record Html(String markup) {
    static final Html NOTHING = new Html("");

    /** An element. {@code opening} is its name and attributes, and never holds a user's text. */
    static Html tag(String opening, Object... content) {
        return new Html("<" + opening + ">" + of(content).markup + "</" + opening.replaceFirst(" .*", "") + ">");
    }

    static Html of(Object... content) {
        return new Html(Arrays.stream(content).map(Html::markupOf).collect(Collectors.joining()));
    }

    private static String markupOf(Object part) {
        if (part instanceof Html html) {
            return html.markup;
        } else if (part instanceof Collection<?> many) {
            return of(many.toArray()).markup;
        } else if (part instanceof Double number) {
            return Figures.show(number);
        }
        String pattern = part instanceof Long ? "%,d" : "%s";
        return HtmlEscapers.htmlEscaper().escape(String.format(Locale.ROOT, pattern, part));
    }

    /** Nothing if there is no content. */
    static Html section(String title, Object... content) {
        return of(content).markup.isEmpty() ? NOTHING : tag("section", tag("h2", title), of(content));
    }

    static Html table(List<?> header, Stream<? extends List<?>> rows) {
        Html titles = tag("tr", header.stream().map(name -> tag("th", name)).toList());
        Stream<Html> body =
                rows.map(row -> tag("tr", row.stream().map(Html::cell).toList()));
        return tag("table", header.isEmpty() ? NOTHING : titles, body.toList());
    }

    private static Html cell(Object content) {
        if (content instanceof Html html && html.markup.startsWith("<td")) {
            return html;
        }
        return tag(content instanceof Number ? "td class=n" : "td", content);
    }

    @com.google.errorprone.annotations.FormatMethod
    static String format(String pattern, Object... values) {
        return String.format(Locale.ROOT, pattern, values);
    }
}
