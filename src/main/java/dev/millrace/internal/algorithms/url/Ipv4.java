package dev.millrace.internal.algorithms.url;

import com.google.common.base.Splitter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** IPv4 addresses in every spelling that browsers take: one to four parts, each decimal, octal or hexadecimal. */
final class Ipv4 {
    private static final Splitter PARTS = Splitter.on('.');

    /** Larger than any part may be, so it fails the range check that every part gets. */
    private static final long INVALID = 1L << 32;

    private Ipv4() {}

    /** Whether a lower-case ASCII host must be an address if it is anything, since no top-level domain is a number. */
    static boolean endsInNumber(String host) {
        int start = host.lastIndexOf('.') + 1;
        boolean hex = host.startsWith("0x", start);
        for (int i = hex ? start + 2 : start; i < host.length(); i++) {
            if (Character.digit(host.charAt(i), hex ? 16 : 10) < 0) {
                return false;
            }
        }
        return true;
    }

    /** Four decimal parts, or null if the host, which is lower-case ASCII with no empty label, is not an address. */
    static @Nullable String canonical(String host) {
        List<String> parts = PARTS.splitToList(host);
        if (parts.size() > 4) {
            return null;
        }
        long address = 0;
        for (int i = 0; i < parts.size(); i++) {
            // The last part fills all the bytes that are left: 127.1 is 127.0.0.1.
            int bits = i == parts.size() - 1 ? 32 - 8 * i : 8;
            long value = number(parts.get(i));
            if (value >= 1L << bits) {
                return null;
            }
            address = (address << bits) | value;
        }
        return (address >> 24) + "." + ((address >> 16) & 0xff) + "." + ((address >> 8) & 0xff) + "."
                + (address & 0xff);
    }

    private static long number(String part) {
        int radix = radixOf(part);
        long value = 0;
        for (int i = radix == 16 ? 2 : 0; i < part.length(); i++) {
            int digit = Character.digit(part.charAt(i), radix);
            value = value * radix + digit;
            if (digit < 0 || value >= INVALID) {
                return INVALID;
            }
        }
        return value;
    }

    private static int radixOf(String part) {
        if (part.startsWith("0x")) {
            return 16;
        }
        return part.startsWith("0") ? 8 : 10;
    }
}
