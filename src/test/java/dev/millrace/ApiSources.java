package dev.millrace;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.reflect.TypeToken;
import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TreePath;
import com.sun.source.util.Trees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.lang.model.element.Modifier;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/** The declarations of the API, each with its Javadoc, which is empty if there is none. The sources are parsed, but not compiled. */
record ApiSources(List<Type> types, List<Method> methods) {
    private static final Path ROOT = Path.of("src/main/java/dev/millrace");

    record Type(Class<?> type, String javadoc) {}

    /** A method or a constructor. */
    record Method(Class<?> owner, MethodTree tree, String javadoc) {
        boolean isConstructor() {
            return tree.getReturnType() == null;
        }

        boolean isAnnotated(String annotation) {
            return tree.getModifiers().getAnnotations().stream()
                    .anyMatch(each -> each.getAnnotationType().toString().equals(annotation));
        }

        @Override
        public String toString() {
            return owner.getName() + " " + tree.getName() + "(" + tree.getParameters() + ")";
        }
    }

    /** The methods include the public ones that an API type inherits from a type that is not API. */
    static ApiSources parse() throws IOException, ClassNotFoundException {
        ApiSources all = new ApiSources(new ArrayList<>(), new ArrayList<>());
        JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
        try (StandardJavaFileManager files = compiler.getStandardFileManager(null, null, UTF_8);
                Stream<Path> paths = Files.walk(ROOT)) {
            List<Path> sources = paths.filter(
                            path -> path.toString().endsWith(".java") && !path.startsWith(ROOT.resolve("internal")))
                    .sorted()
                    .toList();
            JavacTask task = (JavacTask) compiler.getTask(
                    null, files, null, List.of("-proc:none"), null, files.getJavaFileObjectsFromPaths(sources));
            for (CompilationUnitTree unit : task.parse()) {
                all.addTypes(
                        Trees.instance(task), new TreePath(unit), unit.getTypeDecls(), unit.getPackageName() + ".");
            }
        }
        List<Type> api =
                all.types.stream().filter(each -> ApiTest.isApi(each.type())).toList();
        Set<Class<?>> owners = api.stream()
                .<Class<?>>flatMap(each -> TypeToken.of(each.type()).getTypes().rawTypes().stream())
                .collect(Collectors.toSet());
        return new ApiSources(
                api,
                all.methods.stream()
                        .filter(method -> owners.contains(method.owner()) && isApi(method))
                        .toList());
    }

    private void addTypes(Trees trees, TreePath parent, List<? extends Tree> members, String prefix)
            throws ClassNotFoundException {
        for (Tree member : members) {
            if (member instanceof ClassTree declared) {
                TreePath path = new TreePath(parent, declared);
                Class<?> type =
                        Class.forName(prefix + declared.getSimpleName(), false, ApiSources.class.getClassLoader());
                types.add(new Type(type, javadoc(trees, path)));
                for (Tree inner : declared.getMembers()) {
                    if (inner instanceof MethodTree method) {
                        methods.add(new Method(type, method, javadoc(trees, new TreePath(path, method))));
                    }
                }
                addTypes(trees, path, declared.getMembers(), type.getName() + "$");
            }
        }
    }

    private static String javadoc(Trees trees, TreePath declaration) {
        return Objects.requireNonNullElse(trees.getDocComment(declaration), "").strip();
    }

    private static boolean isApi(Method method) {
        Class<?> owner = method.owner();
        Set<Modifier> flags = method.tree().getModifiers().getFlags();
        if (method.isAnnotated("Internal") || flags.contains(Modifier.PRIVATE)) {
            return false;
        }
        if (flags.contains(Modifier.PROTECTED)) {
            return ApiTest.isApi(owner) && !java.lang.reflect.Modifier.isFinal(owner.getModifiers());
        }
        return flags.contains(Modifier.PUBLIC) || owner.isInterface();
    }
}
