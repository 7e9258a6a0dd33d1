package dev.millrace.param;

/**
 * The params of a stage that keeps some of its rows back to judge a fit. If neither {@code groupCol} nor
 * {@code timeCol} is set, each row is drawn at random on its own. A search passes its values on to the stages within it
 * that have set neither. A stage declines such a value by setting that param to an empty name.
 */
public interface HasSplitCols<S> extends Params<S> {
    default Param<String> groupCol() {
        return Param.of(
                this,
                "groupCol",
                ParamType.STRING,
                "column, such as a user's id, whose rows of one value are all kept back or all trained on");
    }

    default S setGroupCol(String value) {
        return set(groupCol(), value);
    }

    default String getGroupCol() {
        return getOrDefault(groupCol());
    }

    default Param<String> timeCol() {
        return Param.of(
                this,
                "timeCol",
                ParamType.STRING,
                "column of times or numbers; the rows that are kept back are then later than those that are trained on");
    }

    default S setTimeCol(String value) {
        return set(timeCol(), value);
    }

    default String getTimeCol() {
        return getOrDefault(timeCol());
    }
}
