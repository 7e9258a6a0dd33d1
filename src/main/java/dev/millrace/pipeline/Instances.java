package dev.millrace.pipeline;

import dev.millrace.MillraceException;
import dev.millrace.internal.base.Reflection;
import java.lang.reflect.Constructor;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Makes stages through their constructors. Nothing that is not a stage or an evaluator is ever initialized. */
final class Instances {
    private Instances() {}

    /** The record that a model's constructor takes, or null if the class is no model or its model has no data. */
    static @Nullable Class<? extends Record> dataClass(Class<?> type) {
        Class<?>[] signature = signature(type);
        return signature.length > 0 && signature[0].isRecord() ? signature[0].asSubclass(Record.class) : null;
    }

    static Component<?> create(Class<?> type, @Nullable Record data, List<Transformer<?>> stages) {
        Class<?>[] signature = signature(type);
        Object[] arguments = Arrays.stream(signature)
                .map(parameter -> parameter.isRecord() ? data : stages)
                .toArray();
        return (Component<?>) Reflection.create(type, signature, arguments);
    }

    private static Class<?>[] signature(Class<?> type) {

        for (Constructor<?> constructor : type.getDeclaredConstructors()) {
            Class<?>[] parameters = constructor.getParameterTypes();
            if (fits(type, parameters)) {
                return parameters;
            }
        }
        throw new MillraceException(type.getName()
                + " cannot be copied or saved: it must be a top-level or static class with a constructor "
                + (Model.class.isAssignableFrom(type) ? "that takes its data record" : "without arguments"));
    }

    /** A composite model takes any data record and then its parts, another model takes its data record, and the rest take nothing. */
    private static boolean fits(Class<?> type, Class<?>[] parameters) {
        int records = parameters.length > 0 && parameters[0].isRecord() ? 1 : 0;
        if (CompositeModel.class.isAssignableFrom(type)) {
            return parameters.length == records + 1 && parameters[records] == List.class;
        }
        if (Model.class.isAssignableFrom(type)) {
            return parameters.length == 1 && records == 1;
        }
        return parameters.length == 0;
    }
}
