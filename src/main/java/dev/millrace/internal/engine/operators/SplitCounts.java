package dev.millrace.internal.engine.operators;

import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/** Counts one reader's records by their split. Most are of the same split as the one before. */
public final class SplitCounts implements Serializable {
    private final Map<Integer, long[]> counts = new HashMap<>();
    private int lastSplit = Integer.MIN_VALUE;
    private long[] last = {0};

    /** Counts one more, and returns how many the split had before. */
    public long next(int split) {
        if (split != lastSplit) {
            lastSplit = split;
            last = counts.computeIfAbsent(split, unused -> new long[1]);
        }
        return last[0]++;
    }

    public Map<Integer, Long> bySplit() {
        Map<Integer, Long> all = new TreeMap<>();
        counts.forEach((split, count) -> all.put(split, count[0]));
        return all;
    }
}
