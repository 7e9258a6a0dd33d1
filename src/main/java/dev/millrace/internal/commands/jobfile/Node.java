package dev.millrace.internal.commands.jobfile;

import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Origin;
import dev.millrace.internal.base.Text;
import dev.millrace.param.ParamType;
import java.io.StringReader;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.util.TimeUtils;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.constructor.SafeConstructor;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/**
 * A value in a job file, or from a flag, that knows where it came from.
 *
 * @param value a string, a list of nodes, or a map from strings to nodes; null if it is empty
 */
public record Node(String where, @Nullable Object value) implements Origin {
    /** Reads YAML. Every scalar stays a string, so {@code no} and {@code 010} mean what the key's own type makes of them. */
    public static Node parse(String name, String yaml, boolean withLines) {
        try {
            var root = new Yaml(new SafeConstructor(new LoaderOptions())).compose(new StringReader(yaml));
            return root == null ? new Node(name, null) : convert(name, root, withLines, 0);
        } catch (MarkedYAMLException e) {
            String line = withLines && e.getProblemMark() != null
                    ? ":" + (e.getProblemMark().getLine() + 1)
                    : "";
            String problem = e.getProblem().contains("(TAB)") ? "indent with spaces, not tabs" : e.getProblem();
            throw new MillraceException(name + line + ": not valid YAML: " + problem, e);
        } catch (YAMLException e) {
            throw new MillraceException(name + ": not valid YAML: " + e.getMessage(), e);
        }
    }

    private static Node convert(String name, org.yaml.snakeyaml.nodes.Node yaml, boolean withLines, int depth) {
        String where = withLines ? name + ":" + (yaml.getStartMark().getLine() + 1) : name;
        if (depth > 50) {
            throw new MillraceException(where + ": an alias refers to itself");
        }
        if (yaml instanceof SequenceNode list) {
            return new Node(
                    where,
                    list.getValue().stream()
                            .map(item -> convert(name, item, withLines, depth + 1))
                            .toList());
        }
        if (yaml instanceof MappingNode map) {
            Map<String, Node> members = new LinkedHashMap<>();
            for (NodeTuple member : map.getValue()) {
                Node key = convert(name, member.getKeyNode(), withLines, depth + 1);
                if (members.put(
                                key.text(),
                                new Node(key.where, convert(name, member.getValueNode(), withLines, depth + 1).value))
                        != null) {
                    throw key.error("\"" + key.text() + "\" appears twice");
                }
            }
            return new Node(where, members);
        }
        return new Node(where, yaml.getTag().equals(Tag.NULL) ? null : ((ScalarNode) yaml).getValue());
    }

    public String text() {
        if (value instanceof String text) {
            return text;
        }
        throw wrongShape("a single value");
    }

    /** The value as a type of param would read it. */
    public <T> T as(ParamType<T> type) {
        String text = text();
        try {
            return type.decode(text);
        } catch (RuntimeException e) {
            throw new MillraceException(where + ": expected " + type + ", got " + Text.show(text), e);
        }
    }

    public int atLeast(int least) {
        int number = as(ParamType.INT);
        if (number < least) {
            throw error("must be at least " + least + ", but was " + number);
        }
        return number;
    }

    public double share() {
        double share = as(ParamType.DOUBLE);
        if (!(share >= 0 && share <= 1)) {
            throw error("expected a share between 0 and 1, got " + text());
        }
        return share;
    }

    public Duration duration() {
        return as(ParamType.of(
                "a duration such as 30 min", Duration::toString, tree -> TimeUtils.parseDuration(tree.toString())));
    }

    @SuppressWarnings("unchecked") // Lists hold only nodes.
    public List<Node> list() {
        if (value instanceof List<?> items) {
            return (List<Node>) items;
        }
        throw wrongShape("a list");
    }

    /** An empty value reads as an empty map. */
    @SuppressWarnings("unchecked") // Maps hold only nodes.
    public Map<String, Node> map() {
        if (value == null || value instanceof Map) {
            return value == null ? Map.of() : (Map<String, Node>) value;
        }
        throw wrongShape("keys with values");
    }

    /** A map that may have only the given keys. */
    public Map<String, Node> map(Collection<String> keys) {
        map().forEach((key, member) -> {
            if (!keys.contains(key)) {
                throw member.error("unknown key \"" + key + "\". " + Text.suggest(key, keys));
            }
        });
        return map();
    }

    /** The value as strings, lists and maps, without its places and its empty parts. */
    Object plain() {
        if (value instanceof Map) {
            return Maps.transformValues(Maps.filterValues(map(), member -> member.value != null), Node::plain);
        }
        return value instanceof List ? Lists.transform(list(), Node::plain) : text();
    }

    private MillraceException wrongShape(String expected) {
        String got = "keys with values";
        if (value instanceof String) {
            got = Text.show(value);
        } else if (value instanceof List) {
            got = "a list";
        } else if (value == null) {
            got = "nothing";
        }
        return error("expected " + expected + ", got " + got);
    }
}
