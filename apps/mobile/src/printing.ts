import { registerPlugin } from '@capacitor/core';

/** Postil's own plugin: PrinterPlugin.java, and ReaderViewController.swift. */
const Printer = registerPlugin<{ print(job: { name: string }): Promise<void> }>('Printer');

export const printPage = (): Promise<void> => Printer.print({ name: document.title || 'Postil' });
