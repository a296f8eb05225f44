package io.sluicekv.cli.demo;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluicekv.Store;
import io.sluicekv.core.Sluice;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OrdersTest {
  @Test
  void theDemosCheckNoticesALostWriteAndAMissingKey(@TempDir Path folder) {
    Orders orders = new Orders(3);
    try (Store store = Sluice.open(folder)) {
      for (int order = 0; order < 3; order++) {
        orders.update(store, order);
      }
      orders.checkScan(store, 0, 3);

      store.delete(Orders.key(2));
      assertThatThrownBy(() -> orders.checkScan(store, 0, 3)).hasMessageContaining("is missing");

      DoomedWriter.account(1, store, orders);
      assertThatThrownBy(() -> orders.checkScan(store, 0, 3))
          .hasMessageContaining("not what was last written");
    }
  }
}
