package com.example;

/** A POJO. Millrace finds its fields by name. */
public final class Customer {
    public long id;
    public String name;
    public double spend;
    public String plan;

    /** A synthetic customer. */
    public static Customer number(long id) {
        Customer customer = new Customer();
        customer.id = id;
        customer.name = id % 3 == 0 ? "abba" : "zyx";
        customer.spend = id % 20;
        int bonus = id % 3 == 0 ? 6 : 0;
        customer.plan = customer.spend + bonus > 12 ? "gold" : "basic";
        return customer;
    }
}
