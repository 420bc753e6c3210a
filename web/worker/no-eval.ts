// Imported before any schema is made. zod would otherwise try eval, which Firefox reports as a breach of the page's policy.
import { config } from 'zod';

config({ jitless: true });
