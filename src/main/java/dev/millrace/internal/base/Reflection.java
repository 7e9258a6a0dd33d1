package dev.millrace.internal.base;

import dev.millrace.EngineException;
import dev.millrace.MillraceException;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import org.jspecify.annotations.Nullable;

/** Calls into other people's classes, whatever their visibility, and lets their own exceptions through. */
public final class Reflection {
    private Reflection() {}

    public static <T> T create(Class<T> type, Class<?>[] signature, @Nullable Object... arguments) {
        try {
            Constructor<T> constructor = type.getDeclaredConstructor(signature);
            constructor.setAccessible(true);
            return constructor.newInstance(arguments);
        } catch (ReflectiveOperationException e) {
            throw unwrap(e);
        }
    }

    /** A concrete subclass by its name, not yet initialized. The kind is what errors call the base class. */
    public static Class<?> subclass(String name, Class<?> base, String kind) {
        Class<?> type = find(name, Thread.currentThread().getContextClassLoader());
        type = type != null ? type : find(name, base.getClassLoader());
        if (type == null) {
            throw new MillraceException("the " + kind + " class " + name + " is not on the class path");
        }
        if (!base.isAssignableFrom(type) || Modifier.isAbstract(type.getModifiers())) {
            throw new MillraceException(name + " is not a " + kind + " class");
        }
        return type;
    }

    private static @Nullable Class<?> find(String name, @Nullable ClassLoader classes) {
        try {
            return Class.forName(name, false, classes);
        } catch (ClassNotFoundException | NoClassDefFoundError e) {
            return null;
        }
    }

    public static Object call(Method method, @Nullable Object target, Object... arguments) {
        try {
            method.setAccessible(true);
            return method.invoke(target, arguments);
        } catch (ReflectiveOperationException e) {
            throw unwrap(e);
        }
    }

    /** A private field that a class of a library declares. */
    public static Object field(Class<?> owner, String name, Object target) {
        try {
            java.lang.reflect.Field field = owner.getDeclaredField(name);
            field.setAccessible(true);
            return field.get(target);
        } catch (NoSuchFieldException e) {
            throw new EngineException(
                    "this version of " + owner.getName() + " is not supported, because it has no field \"" + name
                            + "\"",
                    e);
        } catch (ReflectiveOperationException e) {
            throw unwrap(e);
        }
    }

    private static RuntimeException unwrap(ReflectiveOperationException e) {
        if (e.getCause() instanceof IOException unreadable) {
            return new MillraceException(String.valueOf(unreadable.getMessage()), unreadable);
        }
        return e.getCause() instanceof RuntimeException own ? own : new IllegalStateException(e);
    }
}
