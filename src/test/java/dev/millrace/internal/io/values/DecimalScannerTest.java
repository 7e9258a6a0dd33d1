package dev.millrace.internal.io.values;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.util.Random;
import org.junit.jupiter.api.Test;

class DecimalScannerTest {
    @Test
    void aSimpleNumberIsTheNearestDouble() {
        Random random = new Random(2);
        DecimalScanner scanner = new DecimalScanner();
        for (int i = 0; i < 100_000; i++) {
            BigDecimal number = BigDecimal.valueOf(
                    random.nextLong() >> random.nextInt(64), random.nextInt(-3, i % 2 == 0 ? 22 : 5));
            String text = i % 4 == 0 ? number.toString() : number.toPlainString();
            byte[] bytes = (text + ",12.5e3,.-".substring(0, random.nextInt(10))).getBytes(UTF_8);

            assertThat(scanner.scan(bytes, 0, bytes.length)).as(text).isEqualTo(Double.parseDouble(text));
            assertThat(scanner.end()).isEqualTo(text.length());
        }
    }
}
