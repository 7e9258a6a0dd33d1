package dev.millrace.internal.engine.plan;

import com.google.common.primitives.Longs;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;

/**
 * A set of hashes in bounded memory. Past {@link #MOST} it keeps the lowest, so it still answers for every hash that it
 * {@link #covers}, and those are a random sample. Its content does not depend on the order of adding and merging. It can be
 * asked only after a merge, or once it has been read.
 */
public final class HashSample implements Serializable {
    static final int MOST = 1 << 19;
    private static final int BITS = 44;

    /** Twice a hash, plus 1 if that was added more than once. */
    private long[] entries = {};

    private int size;
    private long limit = 1L << BITS;
    private long added;

    public void add(long hash) {
        added++;
        if (size == 2 * MOST) {
            compact();
        }
        if (covers(hash)) {
            entries = Longs.ensureCapacity(entries, size + 1, Math.min(size, 2 * MOST - size - 1));
            entries[size++] = shortened(hash) << 1;
        }
    }

    /** Adds another's hashes to this one, and returns this one. */
    public HashSample merge(HashSample other) {
        entries = Longs.concat(Arrays.copyOf(entries, size), Arrays.copyOf(other.entries, other.size));
        size = entries.length;
        limit = Math.min(limit, other.limit);
        added += other.added;
        compact();
        entries = Arrays.copyOf(entries, size);
        return this;
    }

    private void compact() {
        Arrays.sort(entries, 0, size);
        int kept = 0;
        for (int i = 0; i < size && entries[i] >> 1 < limit; i++) {
            if (kept > 0 && entries[kept - 1] >> 1 == entries[i] >> 1) {
                entries[kept - 1] |= 1;
            } else if (kept == MOST) {
                limit = entries[i] >> 1;
            } else {
                entries[kept++] = entries[i];
            }
        }
        size = kept;
    }

    private static long shortened(long hash) {
        return hash >>> (Long.SIZE - BITS);
    }

    /** Whether it would hold the hash if that had been added. */
    public boolean covers(long hash) {
        return shortened(hash) < limit;
    }

    public boolean contains(long hash) {
        int found = Arrays.binarySearch(entries, 0, size, shortened(hash) << 1);
        return found >= 0 || (-found - 1 < size && entries[-found - 1] >> 1 == shortened(hash));
    }

    /** How many hashes were added, with repeats, and whether covered or not. */
    public long added() {
        return added;
    }

    /** How many of the hashes that it holds were added only once. */
    public long singles() {
        return Arrays.stream(entries, 0, size).filter(entry -> (entry & 1) == 0).count();
    }

    public boolean hasRepeats() {
        return singles() < size;
    }

    /** The entries are written as differences, seven bits to a byte. */
    public void write(DataOutput out) throws IOException {
        out.writeLong(added);
        out.writeLong(limit);
        out.writeInt(size);
        for (int i = 0; i < size; i++) {
            long rest = entries[i] - (i == 0 ? 0 : entries[i - 1]);
            for (; rest > 0x7f; rest >>= 7) {
                out.writeByte((int) rest | 0x80);
            }
            out.writeByte((int) rest);
        }
    }

    public static HashSample read(DataInput in) throws IOException {
        HashSample sample = new HashSample();
        sample.added = in.readLong();
        sample.limit = in.readLong();
        sample.size = in.readInt();
        if (sample.size < 0 || sample.size > MOST) {
            throw new IOException("a sample cannot have " + sample.size + " hashes");
        }
        sample.entries = new long[sample.size];
        long entry = 0;
        for (int i = 0; i < sample.size; i++) {
            byte part = -1;
            for (int shift = 0; part < 0; shift += 7) {
                part = in.readByte();
                entry += (part & 0x7fL) << shift;
            }
            sample.entries[i] = entry;
        }
        return sample;
    }
}
