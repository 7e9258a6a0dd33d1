package dev.millrace.docs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.internal.catalog.Catalog;
import dev.millrace.param.Param;
import dev.millrace.pipeline.Component;
import dev.millrace.pipeline.Estimator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Writes docs/stages.md from the stages' own params and Javadoc. */
final class StageReference {
    private StageReference() {}

    static String text() throws IOException {
        StringBuilder page = new StringBuilder(
                "# Stage reference\n\nGenerated from the params by `make docs`. In Java, the param `x` is set with `setX`.\n");
        for (Class<?> type : Catalog.ENTRIES.stream().map(Catalog.Entry::type).toList()) {
            Component<?> stage = Catalog.create(type.getName()).setId("ID");
            page.append("\n## ").append(type.getSimpleName()).append("\n\n").append(javadoc(type.getName()));
            if (stage instanceof Estimator) {
                Class<?> model = (Class<?>)
                        ((java.lang.reflect.ParameterizedType) type.getGenericSuperclass()).getActualTypeArguments()[1];
                page.append("\n\n`").append(model.getSimpleName()).append("`: ").append(javadoc(model.getName()));
            }
            page.append("\n\n| Param | Default | Allowed | Meaning |\n|---|---|---|---|\n");
            for (Param<?> param : stage.params()) {
                page.append(String.join(
                                " | ",
                                "| `" + param.name() + "`",
                                param.defaultValue().map(StageReference::show).orElse(""),
                                param.constraint()
                                        .map(Object::toString)
                                        .orElse(param.type().toString()),
                                param.doc()))
                        .append(" |\n");
            }
        }
        return page.toString();
    }

    private static String show(Object value) {
        if (value instanceof List<?> list && list.size() > 5) {
            return list.size() + " entries";
        }
        return value.equals("") ? "empty" : "`" + value + "`";
    }

    /** The first paragraph of a class's Javadoc. */
    private static String javadoc(String className) throws IOException {
        Matcher comment = Pattern.compile("(?ms)^/\\*\\*(.*?)\\*/")
                .matcher(Files.readString(Path.of("src/main/java", className.replace('.', '/') + ".java")));
        assertThat(comment.find()).as("%s has Javadoc", className).isTrue();
        return comment.group(1)
                .replaceFirst("(?s)\n \\*\n.*", "")
                .replaceAll("\\s*\n \\*?\\s*", " ")
                .replaceAll("\\{@(?:code|link) ([^}]*)}", "`$1`")
                .strip();
    }
}
