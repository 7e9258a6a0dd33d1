package dev.millrace.internal.learning.model;

import java.util.Arrays;

/** Numbers features from 1 in the order in which they are added. It is a hash table without boxes. */
final class FeatureSlots {
    /** Slots by the hash of their feature; 0 is free. */
    private int[] table = new int[1 << 6];

    private int[] features = new int[table.length / 2 + 1];
    private int size;

    int size() {
        return size;
    }

    int featureAt(int slot) {
        return features[slot];
    }

    /** 0 if the feature has not been added. */
    int find(int feature) {
        return table[cellOf(feature)];
    }

    int add(int feature) {
        int cell = cellOf(feature);
        if (table[cell] != 0) {
            return table[cell];
        }
        features[++size] = feature;
        table[cell] = size;
        if (2 * size == table.length) {
            table = new int[2 * table.length];
            features = Arrays.copyOf(features, table.length / 2 + 1);
            for (int slot = 1; slot <= size; slot++) {
                table[cellOf(features[slot])] = slot;
            }
        }
        return size;
    }

    private int cellOf(int feature) {
        int mask = table.length - 1;
        int cell = (feature * 0x9e3779b9) >>> Integer.numberOfLeadingZeros(mask);
        while (table[cell] != 0 && features[table[cell]] != feature) {
            cell = (cell + 1) & mask;
        }
        return cell;
    }
}
