import { aodvWith } from './variant.js';

export default aodvWith([]);
