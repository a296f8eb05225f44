package io.sluicekv.bench.simulate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A priority queue for small whole ranks, first in first out within a rank, without a heap's cost.
 */
final class RankedQueues<T extends RankedQueues.Member> {
  /** What can be in one queue at a time. */
  static class Member {
    private Member previous = this;
    private Member next = this;
    private int rank;
  }

  private final BitSet occupied = new BitSet();
  private @Nullable Member[] heads = new Member[1];
  private int size;

  int size() {
    return size;
  }

  void addLast(T member, int rank) {
    link(member, rank);
    size++;
  }

  void addFirst(T member, int rank) {
    addLast(member, rank);
    heads[rank] = member;
  }

  void remove(T member) {
    forgetIfEmpty(unlink(member));
    size--;
  }

  void moveLast(T member, int rank) {
    int formerRank = unlink(member);
    link(member, rank);
    // Clearing a set's highest bit scans down to the next, so the new one is set first.
    forgetIfEmpty(formerRank);
  }

  /** Returns the first of the lowest rank; there must be one. */
  T lowest() {
    return first(occupied.nextSetBit(0));
  }

  /** Returns the first of the highest rank; there must be one. */
  T highest() {
    return first(occupied.length() - 1);
  }

  /** Returns the members, from the first of the lowest rank on. */
  List<T> toList() {
    List<T> members = new ArrayList<>(size);
    for (int rank = occupied.nextSetBit(0); rank >= 0; rank = occupied.nextSetBit(rank + 1)) {
      Member member = first(rank);
      do {
        members.add(cast(member));
        member = member.next;
      } while (member != heads[rank]);
    }
    return members;
  }

  private void link(Member member, int rank) {
    if (rank >= heads.length) {
      heads = Arrays.copyOf(heads, rank + rank / 2 + 1);
    }
    member.rank = rank;
    Member head = heads[rank];
    if (head == null) {
      heads[rank] = member;
      occupied.set(rank);
      member.previous = member;
      member.next = member;
    } else {
      member.previous = head.previous;
      member.next = head;
      head.previous.next = member;
      head.previous = member;
    }
  }

  private int unlink(Member member) {
    member.previous.next = member.next;
    member.next.previous = member.previous;
    if (heads[member.rank] == member) {
      heads[member.rank] = member.next == member ? null : member.next;
    }
    return member.rank;
  }

  private void forgetIfEmpty(int rank) {
    if (heads[rank] == null) {
      occupied.clear(rank);
    }
  }

  private T first(int rank) {
    return cast(Objects.requireNonNull(heads[rank]));
  }

  @SuppressWarnings("unchecked") // Only a T is ever linked in.
  private T cast(Member member) {
    return (T) member;
  }
}
